// Dashboards writes the Grafana dashboards into a folder.
package main

//go:generate go run . ../../../deploy/grafana/dashboards

import (
	"encoding/json"
	"log"
	"os"
	"path/filepath"

	"github.com/grafana/grafana-foundation-sdk/go/dashboard"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("name the folder to write to")
	}
	files, err := build()
	if err != nil {
		log.Fatal(err)
	}
	for name, content := range files {
		path := filepath.Join(os.Args[1], name)
		if err := os.WriteFile(path, content, 0o644); err != nil { //nolint:gosec // Grafana reads them as another user
			log.Fatal(err)
		}
	}
}

// build returns each dashboard's JSON, by file name.
func build() (map[string][]byte, error) {
	files := map[string][]byte{}
	for name, builder := range map[string]*dashboard.DashboardBuilder{
		"fleet.json":  fleetDashboard(),
		"point.json":  pointDashboard(),
		"health.json": healthDashboard(),
	} {
		built, err := builder.Build()
		if err != nil {
			return nil, err
		}
		content, err := json.MarshalIndent(built, "", " ")
		if err != nil {
			return nil, err
		}
		files[name] = append(content, '\n')
	}
	return files, nil
}
