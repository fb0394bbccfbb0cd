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

func runCommand() *cobra.Command {
	var path string
	cmd := &cobra.Command{
		Use:     "run --config FILE",
		Short:   "Run the agent until it is interrupted; SIGHUP reloads the configuration",
		Example: "  pipewarden run --config configs/example.yaml",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			hangups := make(chan os.Signal, 1)
			signal.Notify(hangups, syscall.SIGHUP)
			defer signal.Stop(hangups)
			config, err := loadService(path)
			if err != nil {
				return err
			}
			log, reloads := newLogger(cmd.ErrOrStderr(), config), make(chan *configs.Config)
			go reload(cmd.Context(), path, hangups, reloads, log)
			return serve(cmd.Context(), config, log.Logger, reloads, nil)
		},
	}
	configFlag(cmd, &path)
	return cmd
}

func loadService(path string) (*configs.Config, error) {
	config, err := loadConfig(path, configs.Service)
	if err == nil && len(config.Sources) == 0 && config.Kafka == nil {
		return nil, usageError{fmt.Errorf("%s: sources: run needs at least one source", path)}
	}
	return config, err
}

func reload(ctx context.Context, path string, hangups <-chan os.Signal, reloads chan<- *configs.Config, log *logger) {
	var ready chan<- *configs.Config // nil until there is a configuration to hand over
	var next *configs.Config
	for {
		select {
		case <-ctx.Done():
			return
		case ready <- next:
			ready = nil
		case <-hangups:
			if config, err := loadService(path); err != nil {
				log.Error("the new configuration is refused, and the old one stays", "error", err)
			} else {
				config.Secrets = append(config.Secrets, log.config.Load().Secrets...)
				log.follow(config)
				ready, next = reloads, config
			}
		}
	}
}

// simulation is work that runs beside the agent, in place of a plant.
type simulation func(ctx context.Context, a *agent.Agent, address net.Addr) error

// serve runs the agent and its HTTP server until ctx ends or one of them fails.
func serve(ctx context.Context, config *configs.Config, log *slog.Logger, reloads <-chan *configs.Config, simulate simulation) error {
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
