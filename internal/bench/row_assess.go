package main

import (
	"bufio"
	"encoding/csv"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/internal/testkit"
)

var csvMegabytes = flag.Int("csv", 1000, "the size of the row assess's file, in `MB`")

// loggedLines each have a rosette and a thermocouple in the file.
const loggedLines = 4

// measureAssess compares the whole command, in a process of its own, with the standard library merely reading its file.
func measureAssess(h testkit.Host) []figure {
	path := filepath.Join(h.TempDir(), "logger.csv")
	size := int64(*csvMegabytes) * 1e6
	what := fmt.Sprintf("%d MB of CSV, %d rosettes to fatigue", *csvMegabytes, loggedLines)
	fatigue := compareAssess(h, outerRosette, path, size, what)
	fatigue[0].atLeast = 1
	bore := compareAssess(h, boreRosette, path, size/10, "a tenth of it, with walls and creep as well")
	return append(fatigue, bore...)
}

// compareAssess writes a file of a given size in bytes, and times both on it.
func compareAssess(h testkit.Host, each instrumentation, path string, size int64, what string) []figure {
	plant := newPlant(each, loggedLines)
	config := plant.writeConfig(h, "")
	rows, err := writeLoggerFile(path, plant, size)
	testkit.Must(h, err)
	reading := timed(func() { testkit.Must(h, parseReadings(path)) })
	run := runCommand(h, "assess", "--config", config, "--json", path)

	var output struct{ Points []struct{ Samples int } }
	testkit.Must(h, json.Unmarshal(run.output, &output))
	if len(output.Points) != loggedLines || output.Points[loggedLines-1].Samples != rows {
		h.Fatalf("assess took %v of %d rows", output.Points, rows)
	}
	speed := func(what string, ours, reference time.Duration) figure {
		note := fmt.Sprintf("%.1f s, against %.1f s for encoding/csv", ours.Seconds(), reference.Seconds())
		return figure{what: what, value: reference.Seconds() / ours.Seconds(), unit: ratio, note: note}
	}
	return []figure{
		speed(what, run.wall, reading.wall),
		speed("  in CPU time", run.cpu, reading.cpu),
		{what: "  peak memory", value: run.peakBytes / 1e6, unit: "MB", atMost: 100},
	}
}

// writeLoggerFile writes what a logger would: the time to a millisecond, and every channel to two decimals.
func writeLoggerFile(path string, plant uniformPlant, size int64) (rows int, err error) {
	file, err := os.Create(path)
	if err != nil {
		return 0, err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	out := bufio.NewWriterSize(file, 1<<20)
	header := []string{"time"}
	for point := range plant.points {
		header = append(header, plant.channels(point)...)
	}
	fmt.Fprintln(out, strings.Join(header, ","))

	lines := plantLines(plant.points)
	var row []byte
	for written := int64(0); written < size; written += int64(len(row)) {
		row = time.Unix(0, timeOf(rows)).UTC().AppendFormat(row[:0], "2006-01-02T15:04:05.000Z")
		for i := range lines {
			r := lines[i].next()
			for _, s := range plant.sensors {
				row = append(row, ',')
				row = strconv.AppendFloat(row, r.of(s), 'f', 2, 64)
			}
		}
		row = append(row, '\n')
		if _, err := out.Write(row); err != nil {
			return rows, err
		}
		rows++
	}
	return rows, out.Flush()
}

// parseReadings parses every reading of a logger's file and keeps none. It does not even parse the times.
func parseReadings(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	reader := csv.NewReader(bufio.NewReaderSize(file, 1<<16))
	reader.ReuseRecord = true
	if _, err := reader.Read(); err != nil { // The first row is the header.
		return err
	}
	for {
		fields, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		for _, field := range fields[1:] {
			if _, err := strconv.ParseFloat(field, 64); err != nil {
				return err
			}
		}
	}
}
