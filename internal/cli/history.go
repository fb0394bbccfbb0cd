package cli

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/internal/agent"
	"github.com/pipewarden/pipewarden/internal/cli/assessment"
	"github.com/pipewarden/pipewarden/internal/outlook"
	"github.com/pipewarden/pipewarden/internal/present/report"
	"github.com/pipewarden/pipewarden/internal/result"
)

// plantHistory is what is known of every point. The commands report and what-if work from it.
type plantHistory struct {
	points   []*outlook.PointReport
	retired  []result.Result // These points have a record, but are not in the configuration.
	source   string          // It says where the history came from, in words for the report.
	settings configs.Report
}

// readHistory assesses recordings or, if none are named, reads what the agents have stored.
func readHistory(cmd *cobra.Command, configPath string, paths []string) (*plantHistory, error) {
	config, err := loadConfig(configPath, configs.Offline)
	if err != nil {
		return nil, err
	}
	if len(paths) > 0 {
		return assessHistory(cmd, config, paths)
	}
	if config.Kafka == nil {
		return storedHistory(cmd.Context(), config, "the ledger")
	}
	// Reaching Kafka may need the secrets, which an offline configuration goes without.
	config, err = loadConfig(configPath, configs.Service)
	if err != nil {
		return nil, err
	}
	return storedHistory(cmd.Context(), config, "the fleet's record in Kafka")
}

func storedHistory(ctx context.Context, config *configs.Config, source string) (*plantHistory, error) {
	points, retired, err := agent.Read(ctx, config, report.Faults)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s holds no ledger; run the agent or import first, or name recordings to assess",
			config.StateDir)
	}
	if err != nil {
		return nil, err
	}
	return &plantHistory{points: points, retired: retired, source: source, settings: config.Report}, nil
}

func assessHistory(cmd *cobra.Command, config *configs.Config, paths []string) (*plantHistory, error) {
	assessed, err := assessment.New(config, assessment.Options{ReportFaults: report.Faults})
	if err != nil {
		return nil, err
	}
	if err := assessRecordings(cmd, paths, config, assessed); err != nil {
		return nil, errors.Join(err, assessed.Close())
	}
	names := make([]string, len(paths))
	for i, path := range paths {
		names[i] = filepath.Base(path)
	}
	history := &plantHistory{
		points:   assessed.Reports(),
		source:   "an assessment of " + strings.Join(names, ", "),
		settings: config.Report,
	}
	return history, assessed.Close()
}
