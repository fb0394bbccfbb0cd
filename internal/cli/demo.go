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
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/ingest/mqtt"
	"github.com/pipewarden/pipewarden/internal/agent"
	"github.com/pipewarden/pipewarden/internal/lab/playback"
	"github.com/pipewarden/pipewarden/internal/lab/simulate"
	"github.com/pipewarden/pipewarden/internal/present/report"
	"github.com/pipewarden/pipewarden/internal/source/broker"
	"github.com/pipewarden/pipewarden/internal/store/ledger"
)

const demoBanner = `Pipewarden demo. ALL DATA IS SIMULATED, and nothing is kept.
A year of a power unit's history is counted. The unit now goes on at %d times real speed,
over MQTT to the embedded broker at %s.

`

// demoSpeed is simulated seconds a second.
const demoSpeed = 60

type demoOptions struct {
	listen, influx, bucket string
	duration               time.Duration
}

func demoCommand() *cobra.Command {
	var options demoOptions
	cmd := &cobra.Command{
		Use:     "demo",
		Short:   "Open the page on a simulated plant, with no set-up",
		Example: "  pipewarden demo\n  pipewarden demo --duration 20s --listen 127.0.0.1:9090 --influxdb http://127.0.0.1:8086",
		Args:    cobra.NoArgs,
		RunE:    func(cmd *cobra.Command, _ []string) error { return demo(cmd, options) },
	}
	cmd.Flags().StringVar(&options.listen, "listen", "", "the HTTP `address` (default: 127.0.0.1:8080, or a free port if that is taken)")
	cmd.Flags().DurationVar(&options.duration, "duration", 0, "stop after the page has been up this long (default: at Ctrl-C)")
	cmd.Flags().StringVar(&options.influx, "influxdb", "", "also write to the InfluxDB at this `URL`, for trying the dashboards")
	cmd.Flags().StringVar(&options.bucket, "bucket", "demo", "its `bucket`; never a plant's")
	return cmd
}

func demo(cmd *cobra.Command, options demoOptions) error {
	dir, err := os.MkdirTemp("", "pipewarden-demo-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	path, text := filepath.Join(dir, "plant.yaml"), fmt.Appendf(nil, "%s\nhttp: {listen: %q}\n", simulate.Config, demoAddress(options.listen))
	if options.influx != "" {
		text = fmt.Appendf(text, "influxdb: {url: %q, bucket: %q, trend_interval: 30 min}\n", options.influx, options.bucket)
	}
	if err := os.WriteFile(path, text, 0o600); err != nil {
		return err
	}
	// Isolated, or a PIPEWARDEN_STATE_DIR meant for the real agent would send simulated damage to its ledger.
	config, err := loadConfig(path, configs.Isolated)
	if err != nil {
		return err
	}
	config.LogLevel = slog.LevelError
	log, plant := newLogger(cmd.ErrOrStderr(), config).Logger, simulate.NewPlant(time.Now().Add(-simulate.History))
	fmt.Fprintln(cmd.ErrOrStderr(), "Simulating and counting a year of history...")
	if err := importPast(cmd.Context(), config, plant, log); err != nil || cmd.Context().Err() != nil {
		return err
	}
	ctx, stop := context.WithCancel(cmd.Context())
	defer stop()
	return serve(ctx, config, log, nil, func(ctx context.Context, a *agent.Agent, address net.Addr) error {
		if status, err := a.Status(); err != nil || status.Stalled != nil {
			return errors.Join(err, status.Stalled)
		}
		if options.duration > 0 {
			defer time.AfterFunc(options.duration, stop).Stop()
		}
		if err := errors.Join(showDemo(a, cmd.OutOrStdout(), address), runPlant(ctx, a, plant)); ctx.Err() == nil {
			return err
		}
		return nil
	})
}

func demoAddress(chosen string) string {
	if chosen != "" {
		return chosen
	}
	const usual = "127.0.0.1:8080"
	listener, err := net.Listen("tcp", usual)
	if err != nil {
		return "127.0.0.1:0"
	}
	listener.Close()
	return usual
}

func importPast(ctx context.Context, config *configs.Config, plant *simulate.Plant, log *slog.Logger) (err error) {
	book, err := ledger.Open(config.StateDir)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, book.Close()) }()
	importer, err := agent.NewImporter(config, book, log)
	now := time.Now()
	var batch []ingest.Sample
	for err == nil && ctx.Err() == nil && plant.Elapsed() < simulate.History {
		if batch = append(batch, plant.Next()...); len(batch) >= smallestBatch || plant.Elapsed() >= simulate.History {
			_, err = importer.Add(batch, now)
			batch = batch[:0]
		}
	}
	if err == nil {
		_, err = importer.Finish(nil, now)
	}
	return err
}

func runPlant(ctx context.Context, a *agent.Agent, plant *simulate.Plant) error {
	// A broker keeps nothing for a session that does not exist yet.
	for status, _ := a.Status(); status.Sources[0].Problem != nil; status, _ = a.Status() {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(20 * time.Millisecond):
		}
	}
	connection := broker.Connection(a.Broker())
	connection.ClientID = "simulated-plant"
	publisher, err := mqtt.Dial(ctx, connection)
	if err != nil {
		return err
	}
	defer publisher.Close()
	for player := playback.New(publisher, "plant/simulated", playback.Pace{Speed: demoSpeed}); err == nil; {
		err = player.Play(ctx, plant.Next())
	}
	return err
}

func showDemo(a *agent.Agent, out io.Writer, address net.Addr) error {
	fmt.Fprintf(out, demoBanner, demoSpeed, a.Broker().Listen)
	results, _ := a.Points()
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "POINT\tUSAGE\tINSPECT BY\tALERT")
	for _, r := range results {
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\n", report.Name(r), report.Usage(r), r.Life.InspectBy(), cmp.Or(r.Alert, "-"))
	}
	err := table.Flush()
	fmt.Fprintf(out, "\nOpen http://%s/ to acknowledge the alerts and download a report. Stop with Ctrl-C.\n", address)
	return err
}
