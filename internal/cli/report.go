package cli

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/pipewarden/pipewarden/internal/present/report"
)

type reportOptions struct{ config, out, from, to, font string }

func reportCommand() *cobra.Command {
	var o reportOptions
	cmd := &cobra.Command{
		Use:   "report --config FILE --out FILE [RECORDING...]",
		Short: "Write the remaining-life report as PDF, HTML, xlsx or JSON",
		Long: "Report reads the ledger and a fleet's record in Kafka, even while agents run. " +
			"Given recordings, it assesses those instead.",
		Example: "  pipewarden report --config plant.yaml --out life.pdf\n" +
			"  pipewarden report --config plant.yaml --out 2025.xlsx --from 2025-01-01 --to 2025-12-31 history.csv",
		RunE: o.run,
	}
	configFlag(cmd, &o.config)
	flags := cmd.Flags()
	flags.StringVarP(&o.out, "out", "o", "", "the `file` to write; its ending gives the format")
	flags.StringVar(&o.from, "from", "", "the period's first `date`, in UTC")
	flags.StringVar(&o.to, "to", "", "its last `date`")
	flags.StringVar(&o.font, "font", "", "a TrueType `file` for letters that the PDF's own font lacks")
	_ = cmd.MarkFlagRequired("out") // It fails only for an unknown flag.
	fileFlags(cmd)
	return cmd
}

func (o *reportOptions) run(cmd *cobra.Command, paths []string) error {
	format := strings.ToLower(strings.TrimPrefix(filepath.Ext(o.out), "."))
	if report.Formats[format] == "" {
		return usageError{fmt.Errorf("--out: %q must end in .pdf, .html, .xlsx or .json", o.out)}
	}
	period, err := report.ParsePeriod(o.from, o.to)
	if err != nil {
		return usageError{err}
	}
	if isAmong(o.out, paths) {
		// A report as xlsx would replace the workbook that it is made from.
		return usageError{fmt.Errorf("--out: %s is one of the recordings", o.out)}
	}
	history, err := readHistory(cmd, o.config, paths)
	if err != nil {
		return err
	}

	document := report.New(history.settings, history.points, history.retired, period, history.source, time.Now())
	document.Font = cmp.Or(o.font, document.Font)
	// The report is made in memory, so that a failure leaves an older file as it was.
	var content bytes.Buffer
	notes, err := document.Write(&content, format)
	for _, note := range notes {
		fmt.Fprintf(cmd.ErrOrStderr(), "Note: %s.\n", note)
	}
	if err != nil {
		return err
	}
	//nolint:gosec // A report is for sharing, and holds no secret.
	if err := os.WriteFile(o.out, content.Bytes(), 0o644); err != nil {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "%s reports on %s.\n", o.out, plural(len(document.Points), "point"))
	return nil
}

// isAmong reports whether a file exists and is one of the others, under whatever name.
func isAmong(path string, others []string) bool {
	file, err := os.Stat(path)
	if err != nil {
		return false
	}
	for _, otherPath := range others {
		other, err := os.Stat(otherPath)
		if err == nil && os.SameFile(file, other) {
			return true
		}
	}
	return false
}
