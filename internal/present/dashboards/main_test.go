package main

import (
	"path/filepath"
	"testing"

	"github.com/pipewarden/pipewarden/internal/testkit"
)

func TestTheShippedDashboardsAreCurrent(t *testing.T) {
	files, err := build()
	testkit.Must(t, err)
	for name, content := range files {
		if testkit.ReadFile(t, filepath.Join(testkit.Root(), "deploy", "grafana", "dashboards", name)) != string(content) {
			t.Errorf("%s is out of date; run go generate ./internal/present/dashboards", name)
		}
	}
}
