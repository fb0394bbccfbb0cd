package cli

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/ingest/recording"
	"github.com/pipewarden/pipewarden/internal/agent"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/store/ledger"
)

// earliestImport tells a file whose times count from the start of a test, which would open a gap of decades.
var earliestImport = time.Date(1971, 1, 1, 0, 0, 0, 0, time.UTC).UnixNano()

func importCommand() *cobra.Command {
	var path string
	cmd := &cobra.Command{
		Use:   "import --config FILE RECORDING...",
		Short: "Feed historian files into the ledger, so that a plant starts with its past",
		Long: "Import counts recordings into the ledger. Stop the agent first, and import oldest first: time that a\n" +
			"point has counted is passed over, so importing twice changes nothing. Try the files with assess before.",
		Example: "  pipewarden import --config plant.yaml 2024.csv 2025.csv",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, paths []string) error {
			config, err := loadStored(path)
			if err != nil {
				return err
			}
			if config.Kafka != nil && len(config.Sources) == 0 {
				return usageError{errors.New("a fleet's record is in Kafka, not in this agent's ledger; produce the history to its topic, oldest first")}
			}
			book, err := ledger.Open(config.StateDir)
			if err != nil {
				return err
			}
			return errors.Join(importFiles(cmd, config, book, paths), book.Close())
		},
	}
	configFlag(cmd, &path)
	fileFlags(cmd)
	return cmd
}

func importFiles(cmd *cobra.Command, config *configs.Config, book *ledger.Ledger, paths []string) error {
	importer, err := agent.NewImporter(config, book, newLogger(cmd.ErrOrStderr(), config).Logger)
	if err != nil {
		return err
	}
	paths, imports, err := newFiles(cmd.OutOrStdout(), config, book, paths)
	if err != nil || len(paths) == 0 {
		return err
	}
	files, err := openRecordings(cmd, paths, config, importer.Engine().Uses)
	if err != nil {
		return err
	}
	defer files.close()
	if err := checkColumns(files, importer.Engine(), config); err != nil {
		return err
	}
	now, checked := time.Now(), false
	f := newFeeder(len(config.Points), func(samples []ingest.Sample) ([]engine.Refusal, error) { return importer.Add(samples, now) })
	err = files.each(cmd.Context(), func(path string, row recording.Row) error {
		if !checked && len(row.Samples) > 0 {
			if err := checkImport(files, path, row); err != nil {
				return err
			}
			checked = true
		}
		return f.add(path, &row)
	})
	if err == nil {
		err = f.flush()
	}
	tally := f.tally
	if err != nil && importer.Taken > 0 {
		return fmt.Errorf("%w; what was imported before that stays, and another run goes on from there", err)
	} else if err != nil {
		return err
	}
	tally.note(files)
	tally.print(cmd.ErrOrStderr())
	printDoubts(cmd.ErrOrStderr(), files)
	incomplete := checkYield(tally)
	if importer.TooOld > 0 {
		incomplete = errors.Join(incomplete, fmt.Errorf("%s from before a point's record begins, and NOT counted; assess those files, and enter their damage under 'prior'", plural(importer.TooOld, "sample")))
	}
	if incomplete != nil {
		imports = nil // so that a second try is not passed over in silence
	}
	results, err := importer.Finish(imports, now)
	if err != nil {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "Imported %s. Passed over %d from time that is counted already; a gap there stays a gap.\n\n", plural(importer.Taken, "sample"), importer.Known)
	return errors.Join(printTable(cmd.OutOrStdout(), results, nil), incomplete, failures(results))
}

// checkImport refuses, at the first row, what an assessment only warns of: an import cannot be taken back.
func checkImport(files *recordings, path string, first recording.Row) error {
	for _, f := range files.Files {
		for _, doubt := range f.Doubts {
			if doubt.Code != "cut_short" { // the rest can follow in another import
				return errors.New(doubt.Message)
			}
		}
	}
	if at := first.Samples[0].Time; at >= 0 && at < earliestImport {
		return fmt.Errorf("%s:%d: the time is not a date, and a ledger needs dates", path, first.Line)
	}
	return nil
}

// newFiles leaves out those that have been imported for the same points.
func newFiles(out io.Writer, config *configs.Config, book *ledger.Ledger, paths []string) (fresh []string, imports []ledger.Import, err error) {
	for _, path := range paths {
		if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
			fresh = append(fresh, path) // a pipe can be read only once
			continue
		}
		digest, err := digestOf(path, config)
		if err != nil {
			return nil, nil, err
		}
		if known, err := book.Imported(digest); err != nil {
			return nil, nil, err
		} else if known {
			fmt.Fprintf(out, "%s has been imported before.\n", path)
			continue
		}
		fresh, imports = append(fresh, path), append(imports, ledger.Import{SHA256: digest, Name: filepath.Base(path), Time: time.Now()})
	}
	return fresh, imports, nil
}

func digestOf(path string, config *configs.Config) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	hash := sha256.New()
	for _, p := range config.Points {
		fmt.Fprintf(hash, "%q %q %s\n", p.Component, p.Name, p.Hash)
	}
	_, err = io.Copy(hash, file)
	return fmt.Sprintf("%x", hash.Sum(nil)), err
}
