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
		shipped := filepath.Join(testkit.Root(), "deploy", "grafana", "dashboards", name)
		if testkit.ReadFile(t, shipped) != string(content) {
			t.Errorf("%s is out of date; run go generate ./internal/present/dashboards", name)
		}
	}
}
