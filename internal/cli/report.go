package cli

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/internal/agent"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/outlook"
	"github.com/pipewarden/pipewarden/internal/present/report"
	"github.com/pipewarden/pipewarden/internal/result"
)

func reportCommand() *cobra.Command {
	var path, out, from, to, font string
	cmd := &cobra.Command{
		Use:   "report --config FILE --out FILE [RECORDING...]",
		Short: "Write the remaining-life report as PDF, HTML, xlsx or JSON",
		Long:  "Report reads the ledger and a fleet's record in Kafka, even while agents run. Given recordings, it assesses those instead.",
		Example: "  pipewarden report --config plant.yaml --out life.pdf\n" +
			"  pipewarden report --config plant.yaml --out 2025.xlsx --from 2025-01-01 --to 2025-12-31 history.csv",
		RunE: func(cmd *cobra.Command, files []string) error {
			format := strings.ToLower(strings.TrimPrefix(filepath.Ext(out), "."))
			period, err := report.ParsePeriod(from, to)
			if report.Formats[format] == "" {
				err = fmt.Errorf("--out: %q must end in .pdf, .html, .xlsx or .json", out)
			}
			if err != nil {
				return usageError{err}
			}
			if err := checkOutput(out, files); err != nil {
				return err
			}
			h, err := readHistory(cmd, path, files)
			if err != nil {
				return err
			}
			made, file := report.New(h.settings, h.dossiers, h.retired, period, h.source, time.Now()), &bytes.Buffer{}
			made.Font = cmp.Or(font, made.Font)
			notes, err := made.Write(file, format)
			for _, note := range notes {
				fmt.Fprintf(cmd.ErrOrStderr(), "Note: %s.\n", note)
			}
			if err == nil {
				err = os.WriteFile(out, file.Bytes(), 0o644) //nolint:gosec // a report is for sharing, and holds no secret
			}
			if err == nil {
				fmt.Fprintf(cmd.OutOrStdout(), "%s reports on %s.\n", out, plural(len(made.Points), "point"))
			}
			return err
		},
	}
	configFlag(cmd, &path)
	cmd.Flags().StringVarP(&out, "out", "o", "", "the `file` to write; its ending gives the format")
	cmd.Flags().StringVar(&from, "from", "", "the period's first `date`, in UTC")
	cmd.Flags().StringVar(&to, "to", "", "its last `date`")
	cmd.Flags().StringVar(&font, "font", "", "a TrueType `file` for letters that the PDF's own font lacks")
	_ = cmd.MarkFlagRequired("out") // fails only for an unknown flag
	fileFlags(cmd)
	return cmd
}

// checkOutput keeps a report from replacing the workbook that it is made from.
func checkOutput(out string, inputs []string) error {
	target, err := os.Stat(out)
	for i := 0; err == nil && i < len(inputs); i++ {
		if input, err := os.Stat(inputs[i]); err == nil && os.SameFile(input, target) {
			return usageError{fmt.Errorf("--out: %s is one of the recordings", out)}
		}
	}
	return nil
}

// history is what is known of every point.
type history struct {
	dossiers []*outlook.PointReport
	retired  []result.Result
	source   string
	settings configs.Report
}

// readHistory assesses recordings or, with none, reads what the agents have stored.
func readHistory(cmd *cobra.Command, path string, files []string) (h history, err error) {
	config, err := loadStored(path)
	if err == nil && len(files) > 0 {
		return assessHistory(cmd, config, files)
	}
	if h.source = "the ledger"; err == nil && config.Kafka != nil {
		h.source = "the fleet's record in Kafka"
		config, err = loadConfig(path, configs.Service)
	}
	if err != nil {
		return h, err
	}
	h.settings = config.Report
	if h.dossiers, h.retired, err = agent.Read(cmd.Context(), config, report.Faults); errors.Is(err, fs.ErrNotExist) {
		err = fmt.Errorf("%s holds no ledger; run the agent or import first, or name recordings to assess", config.StateDir)
	}
	return h, err
}

func assessHistory(cmd *cobra.Command, config *configs.Config, paths []string) (h history, err error) {
	eng, err := engine.New(config.Plant(), 0)
	if err != nil {
		return h, err
	}
	files, err := openRecordings(cmd, paths, config, eng.Uses)
	if err != nil {
		return h, err
	}
	defer files.close()
	if err := checkColumns(files, eng, config); err != nil {
		return h, err
	}
	var booked []result.Booking
	collect := func(point int, of *engine.Point) error {
		output := of.Take()
		output.Cycles = nil
		booked[point].Add(output.Booking)
		booked[point].Trim(nil, report.Faults)
		return nil
	}
	eng, tally, err := feed(cmd.Context(), files, func() (*engine.Engine, error) {
		booked = make([]result.Booking, len(config.Points))
		return engine.New(config.Plant(), 0)
	}, collect)
	if err != nil {
		return h, err
	}
	tally.print(cmd.ErrOrStderr())
	h.settings = config.Report
	h.dossiers = outlook.NewPointReports(config.Plant(), report.Faults)
	for i, d := range h.dossiers {
		err = errors.Join(err, collect(i, eng.Points[i]))
		d.Add("files", eng.Points[i].Preview(math.MaxInt64), booked[i], result.Result{})
		d.Result.Warnings = append(d.Result.Warnings, inputWarnings(files, tally, d.Result)...)
	}
	names := make([]string, len(paths))
	for i, path := range paths {
		names[i] = filepath.Base(path)
	}
	h.source = "an assessment of " + strings.Join(names, ", ")
	return h, errors.Join(err, checkYield(tally))
}
