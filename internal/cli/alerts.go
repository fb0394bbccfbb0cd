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

const alertsExample = "  pipewarden alerts test --config plant.yaml"

func alertsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "alerts",
		Short:   "Try the delivery of alerts",
		Example: alertsExample,
		Args:    cobra.NoArgs,
		RunE:    func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(alertsTestCommand())
	return cmd
}

type alertsTestOptions struct{ config string }

func alertsTestCommand() *cobra.Command {
	var o alertsTestOptions
	cmd := &cobra.Command{
		Use:     "test --config FILE",
		Short:   "Send one test alert to InfluxDB and to every notifier",
		Example: alertsExample,
		Args:    cobra.NoArgs,
		RunE:    o.run,
	}
	configFlag(cmd, &o.config)
	return cmd
}

func (o *alertsTestOptions) run(cmd *cobra.Command, _ []string) error {
	config, err := loadConfig(o.config, configs.Service)
	if err != nil {
		return err
	}
	if len(config.Notifiers) == 0 && config.InfluxDB == nil {
		return usageError{errors.New("alerts go nowhere but the log and the page; list notifiers under alerts.notify")}
	}
	var failures []error
	reportDelivery := func(destination string, err error) {
		if err != nil {
			failures = append(failures, fmt.Errorf("%s: %s", destination, config.Redact(err.Error())))
			return
		}
		fmt.Fprintf(cmd.OutOrStdout(), "%s: delivered\n", destination)
	}
	alert := testAlert(time.Now())
	for _, settings := range config.Notifiers {
		notifier := notify.Notifier{Notifier: settings}
		reportDelivery(settings.String(), notifier.Deliver(cmd.Context(), []alerts.Alert{alert}))
	}
	if config.InfluxDB != nil {
		reportDelivery("influxdb", sendAlertToInfluxDB(cmd.Context(), config, alert))
	}
	return errors.Join(failures...)
}

func testAlert(now time.Time) alerts.Alert {
	return alerts.Alert{
		Time:      now.UTC(),
		Component: "pipewarden",
		Point:     "test",
		Rule:      notify.Test,
		Level:     alerts.Warning,
		State:     alerts.Firing,
		Message:   "This is a test of Pipewarden's alerts. Nothing is wrong, and no action is needed.",
	}
}

func sendAlertToInfluxDB(ctx context.Context, config *configs.Config, alert alerts.Alert) error {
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
