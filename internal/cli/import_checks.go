package cli

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest/recording"
	"github.com/pipewarden/pipewarden/internal/store"
	"github.com/pipewarden/pipewarden/internal/store/ledger"
)

// endOf1970 is in Unix nanoseconds. A time in that year is taken to count from the
// start of a test. In a ledger it would open a gap of decades.
var endOf1970 = time.Date(1971, 1, 1, 0, 0, 0, 0, time.UTC).UnixNano()

// checkImportable refuses, at the first row, what an assessment only warns of, because an import cannot be taken back.
func checkImportable(files []*recording.File, path string, first recording.Row) error {
	for _, file := range files {
		for _, doubt := range file.Doubts {
			// A file that is cut short does no harm, as its rest can follow in another import.
			if doubt.Code != "cut_short" {
				return errors.New(doubt.Message)
			}
		}
	}
	if at := first.Samples[0].Time; at >= 0 && at < endOf1970 {
		return fmt.Errorf("%s:%d: the time is not a date, and a ledger needs dates", path, first.Line)
	}
	return nil
}

// checkNoneTooOld fails an import that had samples which the ledger cannot take any more.
func checkNoneTooOld(samples int64) error {
	if samples == 0 {
		return nil
	}
	return fmt.Errorf("%s from before a point's record begins, and NOT counted; "+
		"assess those files, and enter their damage under 'prior'", plural(samples, "sample"))
}

// skipImported leaves out, and names, the files that have been imported for the same points.
// It returns the other paths, and the records by which the ledger will know those files next time.
func skipImported(
	out io.Writer, paths []string, config *configs.Config, book *ledger.Ledger,
) (remaining []string, records []store.Import, err error) {
	for _, path := range paths {
		if !isRegularFile(path) {
			// A pipe can be read only once, and a missing file is reported when it is opened.
			remaining = append(remaining, path)
			continue
		}
		fingerprint, err := importFingerprint(path, config.Points)
		if err != nil {
			return nil, nil, err
		}
		imported, err := book.Imported(fingerprint)
		if err != nil {
			return nil, nil, err
		}
		if imported {
			fmt.Fprintf(out, "%s has been imported before.\n", path)
			continue
		}
		remaining = append(remaining, path)
		records = append(records, store.Import{SHA256: fingerprint, Name: filepath.Base(path), Time: time.Now()})
	}
	return remaining, records, nil
}

func isRegularFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// importFingerprint identifies a file's content together with the points that it is counted for.
// Ledgers store it, so what is hashed must not change.
func importFingerprint(path string, points []configs.Point) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	hash := sha256.New()
	for _, point := range points {
		fmt.Fprintf(hash, "%q %q %s\n", point.Component, point.Name, point.Hash)
	}
	if _, err := io.Copy(hash, file); err != nil {
		return "", err
	}
	return hex.EncodeToString(hash.Sum(nil)), nil
}
