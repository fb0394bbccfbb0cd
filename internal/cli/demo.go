package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/internal/agent"
	"github.com/pipewarden/pipewarden/internal/cli/demo"
	"github.com/pipewarden/pipewarden/internal/lab/simulate"
	"github.com/pipewarden/pipewarden/internal/present/report"
)

const demoBanner = `Pipewarden demo. ALL DATA IS SIMULATED, and nothing is kept.
A year of a power unit's history is counted. The unit now goes on at %d times real speed,
over MQTT to the embedded broker at %s.

`

type demoOptions struct {
	listen, influxDB, bucket string
	duration                 time.Duration
}

func demoCommand() *cobra.Command {
	var o demoOptions
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Open the page on a simulated plant, with no set-up",
		Example: "  pipewarden demo\n" +
			"  pipewarden demo --duration 20s --listen 127.0.0.1:9090 --influxdb http://127.0.0.1:8086",
		Args: cobra.NoArgs,
		RunE: o.run,
	}
	flags := cmd.Flags()
	flags.StringVar(&o.listen, "listen", "",
		"the HTTP `address` (default: 127.0.0.1:8080, or a free port if that is taken)")
	flags.DurationVar(&o.duration, "duration", 0, "stop after the page has been up this long (default: at Ctrl-C)")
	flags.StringVar(&o.influxDB, "influxdb", "", "also write to the InfluxDB at this `URL`, for trying the dashboards")
	flags.StringVar(&o.bucket, "bucket", "demo", "its `bucket`; never a plant's")
	return cmd
}

func (o *demoOptions) run(cmd *cobra.Command, _ []string) error {
	dir, err := os.MkdirTemp("", "pipewarden-demo-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	config, err := o.load(dir)
	if err != nil {
		return err
	}
	log := newLogger(cmd.ErrOrStderr(), config).Logger
	ctx, stop := context.WithCancel(cmd.Context())
	defer stop()

	fmt.Fprintln(cmd.ErrOrStderr(), "Simulating and counting a year of history...")
	plant := simulate.NewPlant(time.Now().Add(-simulate.History))
	if err := demo.ImportHistory(ctx, config, plant, log); err != nil || ctx.Err() != nil {
		return err
	}
	return serve(ctx, config, log, nil, func(ctx context.Context, a *agent.Agent, address net.Addr) error {
		status, err := a.Status()
		if err != nil || status.Stalled != nil {
			return errors.Join(err, status.Stalled)
		}
		if o.duration > 0 {
			timer := time.AfterFunc(o.duration, stop)
			defer timer.Stop()
		}
		err = errors.Join(printDemo(cmd.OutOrStdout(), a, address), demo.Publish(ctx, a, plant))
		if ctx.Err() != nil {
			return nil // The demo was stopped, which is how it ends.
		}
		return err
	})
}

// load writes the demo's configuration into a folder, where its ledger will also be, and loads it.
func (o *demoOptions) load(dir string) (*configs.Config, error) {
	text := fmt.Appendf(nil, "%s\nhttp: {listen: %q}\n", simulate.Config, o.address())
	if o.influxDB != "" {
		text = fmt.Appendf(text, "influxdb: {url: %q, bucket: %q, trend_interval: 30 min}\n", o.influxDB, o.bucket)
	}
	path := filepath.Join(dir, "plant.yaml")
	if err := os.WriteFile(path, text, 0o600); err != nil {
		return nil, err
	}
	// The environment is ignored, or a PIPEWARDEN_STATE_DIR that is meant
	// for the real agent would send simulated damage to its ledger.
	config, err := loadConfig(path, configs.Isolated)
	if err != nil {
		return nil, err
	}
	config.LogLevel = slog.LevelError
	return config, nil
}

// address is where the page is served.
func (o *demoOptions) address() string {
	const (
		usual    = "127.0.0.1:8080"
		freePort = "127.0.0.1:0"
	)
	if o.listen != "" {
		return o.listen
	}
	listener, err := net.Listen("tcp", usual)
	if err != nil {
		return freePort
	}
	defer listener.Close()
	return usual
}

func printDemo(out io.Writer, a *agent.Agent, address net.Addr) error {
	fmt.Fprintf(out, demoBanner, demo.Speed, a.Broker().Listen)
	results, _ := a.Points() // The demo has no retired points.
	table := newTable(out)
	fmt.Fprintln(table, "POINT\tUSAGE\tINSPECT BY\tALERT")
	for _, r := range results {
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\n",
			report.Name(r), report.Usage(r), r.Life.InspectBy(), cmp.Or(r.Alert, "-"))
	}
	err := table.Flush()
	fmt.Fprintf(out, "\nOpen http://%s/ to acknowledge the alerts and download a report. Stop with Ctrl-C.\n", address)
	return err
}
