package cli

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/internal/sink/influx"
	"github.com/pipewarden/pipewarden/internal/sink/notify"
)

func alertsCommand() *cobra.Command {
	const example = "  pipewarden alerts test --config plant.yaml"
	var path string
	test := &cobra.Command{
		Use:     "test --config FILE",
		Short:   "Send one test alert to InfluxDB and to every notifier",
		Example: example,
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			config, err := loadConfig(path, configs.Service)
			if err != nil {
				return err
			} else if len(config.Notifiers) == 0 && config.InfluxDB == nil {
				return usageError{errors.New("alerts go nowhere but the log and the page; list notifiers under alerts.notify")}
			}
			alert := alerts.Alert{
				Time: time.Now().UTC(), Component: "pipewarden", Point: "test", Rule: notify.Test, Level: alerts.Warning, State: alerts.Firing,
				Message: "This is a test of Pipewarden's alerts. Nothing is wrong, and no action is needed.",
			}
			var failed error
			tell := func(name string, err error) {
				if err == nil {
					fmt.Fprintf(cmd.OutOrStdout(), "%s: delivered\n", name)
				} else {
					failed = errors.Join(failed, fmt.Errorf("%s: %s", name, config.Redact(err.Error())))
				}
			}
			for _, settings := range config.Notifiers {
				tell(settings.String(), notify.Notifier{Notifier: settings}.Deliver(cmd.Context(), []alerts.Alert{alert}))
			}
			if config.InfluxDB != nil {
				tell("influxdb", writeAlert(cmd.Context(), config, alert))
			}
			return failed
		},
	}
	configFlag(test, &path)
	cmd := &cobra.Command{
		Use: "alerts", Short: "Try the delivery of alerts", Example: example, Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(test)
	return cmd
}

func writeAlert(ctx context.Context, config *configs.Config, alert alerts.Alert) error {
	var lines influx.Lines
	lines.Series(alert.Component, alert.Point).Alert(alert)
	parcels, err := lines.Take()
	if err != nil {
		return err
	}
	sender := influx.NewSender(config)
	defer sender.Close()
	refusals, err := sender.Send(ctx, parcels[0].Lines)
	if len(refusals) > 0 {
		return errors.New(refusals[0].Answer)
	}
	return err
}
