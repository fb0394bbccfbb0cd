package cli

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/internal/agent"
	"github.com/pipewarden/pipewarden/internal/present/web"
)

type runOptions struct {
	config string
	watch  bool
}

func runCommand() *cobra.Command {
	var o runOptions
	cmd := &cobra.Command{
		Use:   "run --config FILE",
		Short: "Run the agent until it is interrupted; SIGHUP reloads the configuration",
		Example: "  pipewarden run --config configs/example.yaml\n" +
			"  pipewarden run --config plant.toml --watch --log-level debug --set \"ingest.lateness=2 min\"",
		Args: cobra.NoArgs,
		RunE: o.run,
	}
	configFlag(cmd, &o.config)
	cmd.Flags().BoolVar(&o.watch, "watch", false, "reload the configuration whenever its file changes")
	addKeyFlags(cmd)
	return cmd
}

func (o *runOptions) run(cmd *cobra.Command, _ []string) error {
	hangups := make(chan os.Signal, 1)
	signal.Notify(hangups, syscall.SIGHUP)
	defer signal.Stop(hangups)

	// The watch sees the file before it is loaded, so that no change between the two is missed.
	watch := &fileWatch{}
	if o.watch {
		var err error
		watch, err = newFileWatch(o.config)
		if err != nil {
			return usageError{fmt.Errorf("--watch: %w", err)}
		}
	}
	config, err := loadService(o.config)
	if err != nil {
		return err
	}
	log := newLogger(cmd.ErrOrStderr(), config)
	if o.watch {
		watch.start(cmd.Context(), log.Logger)
	}
	reloads := make(chan *configs.Config)
	source := reloader{path: o.config, watch: watch, log: log}
	go source.run(cmd.Context(), hangups, reloads)
	return serve(cmd.Context(), config, log.Logger, reloads, nil)
}

func loadService(path string) (*configs.Config, error) {
	config, err := loadConfig(path, configs.Service)
	if err == nil && len(config.AllSources) == 0 {
		return nil, usageError{fmt.Errorf("%s: sources: run needs at least one source", path)}
	}
	return config, err
}

// simulation is work that runs beside the agent, in place of a plant.
type simulation func(ctx context.Context, a *agent.Agent, address net.Addr) error

// serve runs the agent and its HTTP server until ctx ends or one of them fails.
func serve(
	ctx context.Context, config *configs.Config, log *slog.Logger, reloads <-chan *configs.Config, simulate simulation,
) error {
	a, err := agent.Start(config, log)
	if err != nil {
		return err
	}
	listener, err := net.Listen("tcp", config.HTTP.Listen)
	if err != nil {
		return errors.Join(fmt.Errorf("http.listen: %w", err), a.Close())
	}
	log.Info("started", "http", listener.Addr().String(), "points", len(config.Points), "state_dir", config.StateDir)
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error { return a.Run(ctx, reloads) })
	group.Go(func() error { return web.Serve(ctx, listener, a, simulate != nil) })
	if simulate != nil {
		group.Go(func() error { return simulate(ctx, a, listener.Addr()) })
	}
	if err := errors.Join(group.Wait(), a.Close()); err != nil {
		return err
	}
	log.Info("stopped")
	return nil
}
