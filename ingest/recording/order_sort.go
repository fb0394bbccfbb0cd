package recording

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

const (
	runLength = 1 << 18 // samples that are sorted in memory at a time
	// The runs share mergeMemory bytes as they are read back, within these bounds for each.
	mergeMemory  = 16 << 20
	minRunBuffer = 16 * entrySize
	maxRunBuffer = 64 << 10
)

// sort is the pass over files in any order. It queues the rejections and the rows without samples first.
func (s *Set) sort(out *rowQueue) error {
	file, err := os.CreateTemp("", "pipewarden-sort-")
	if err != nil {
		return fmt.Errorf("making room to sort the rows: %w", err)
	}
	defer os.Remove(file.Name())
	defer file.Close()
	sorter := &diskSorter{
		file:           file,
		unsorted:       make([]sortEntry, 0, runLength+batchSize),
		channelIndexes: map[string]uint32{},
		series:         make([][]*series, len(s.Files)),
		newest:         math.MinInt64,
	}
	if err := s.load(sorter, out); err != nil {
		return err
	}
	if planRepairs(sorter.allSeries) {
		// Wrong clocks are rare, so the files are read again only once one has been found.
		sorter.repairing = true
		sorter.runs, sorter.newest = nil, math.MinInt64
		if err := s.load(sorter, out); err != nil {
			return err
		}
	}
	sorter.unsorted = nil // This frees its memory for the merge.
	return sorter.mergeRuns(out)
}

// load gives the sorter every file.
func (s *Set) load(sorter *diskSorter, out *rowQueue) error {
	var bytesDone int64
	for i, f := range s.Files {
		r, err := newReader(f)
		if err != nil {
			return f.withPath(err)
		}
		out.position = func() int64 { return bytesDone + r.lines.Position() }
		if err := sorter.addFile(i, r, out); err != nil {
			return f.withPath(err)
		}
		bytesDone += f.source.Size
	}
	out.position = func() int64 { return bytesDone }
	return sorter.writeRun()
}

// diskSorter orders any number of samples in bounded memory. It writes sorted runs to a file, and then merges them.
type diskSorter struct {
	unsorted []sortEntry
	file     *os.File
	fileSize int64
	runs     []*io.SectionReader

	channels       []string
	channelIndexes map[string]uint32

	series    [][]*series // by file, and then by the channel's index; nil where the file lacks it
	allSeries []*series
	repairing bool  // this is the second reading, which corrects the times
	newest    int64 // of all the samples
}

// addFile takes in the samples of one file, and queues at once what has no time to be sorted by.
func (s *diskSorter) addFile(file int, r *reader, out *rowQueue) error {
	previous := int64(math.MinInt64)
	r.file.Sorted = false
	for {
		err := r.next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		row := &r.row
		if !s.repairing && (len(row.Samples) == 0 || len(row.Rejections) > 0) {
			untimed := Row{Line: row.Line, Rejections: row.Rejections, Continued: len(row.Samples) > 0}
			if err := out.put(file, &untimed); err != nil {
				return err
			}
		}
		for i, sample := range row.Samples {
			channel := s.channelIndex(sample.Channel)
			series := s.seriesOf(file, r.file, channel)
			if !s.repairing {
				series.survey.add(row.Line, &row.Samples[i])
			} else if kept := series.repairs.apply(row.Line, &sample); !kept {
				if err := out.put(file, overlapRow(row.Line, sample, i > 0)); err != nil {
					return err
				}
				continue
			}
			r.file.Sorted = r.file.Sorted || sample.Time < previous
			previous = sample.Time
			s.newest = max(s.newest, sample.Time)
			s.unsorted = append(s.unsorted, sortEntry{
				time:       sample.Time,
				place:      placeOf(file, row.Line),
				value:      sample.Value,
				channel:    channel,
				mark:       sample.Mark,
				firstOfRow: i == 0,
			})
		}
		if len(s.unsorted) < runLength {
			continue
		}
		if err := s.writeRun(); err != nil {
			return err
		}
		// No row may be queued for a long while, so this reports the progress and notices an interruption.
		if err := out.flush(); err != nil {
			return err
		}
	}
}

// overlapRow sets aside a sample whose time has come round again.
func overlapRow(line int, sample ingest.Sample, continued bool) *Row {
	const detail = "its clock was set back, and this time has had a sample already"
	late := ingest.Rejection{Reason: ingest.Late, Channel: sample.Channel, Time: sample.Time, Detail: detail}
	return &Row{Line: line, Rejections: []ingest.Rejection{late}, Continued: continued}
}

// seriesOf finds or begins a channel's series in the file with an index.
func (s *diskSorter) seriesOf(file int, f *File, channel uint32) *series {
	for len(s.series[file]) <= int(channel) {
		s.series[file] = append(s.series[file], nil)
	}
	if s.series[file][channel] == nil {
		s.series[file][channel] = &series{file: f, channel: s.channels[channel]}
		s.allSeries = append(s.allSeries, s.series[file][channel])
	}
	return s.series[file][channel]
}

func (s *diskSorter) channelIndex(channel string) uint32 {
	index, known := s.channelIndexes[channel]
	if !known {
		index = uint32(len(s.channels))
		s.channels = append(s.channels, channel)
		s.channelIndexes[channel] = index
	}
	return index
}

// writeRun sorts the samples that are in memory, and moves them to the file.
func (s *diskSorter) writeRun() error {
	slices.SortFunc(s.unsorted, func(a, b sortEntry) int {
		if a.time != b.time {
			return cmp.Compare(a.time, b.time)
		}
		return cmp.Or(cmp.Compare(a.place, b.place), cmp.Compare(a.channel, b.channel))
	})
	out := bufio.NewWriterSize(s.file, maxRunBuffer)
	for _, entry := range s.unsorted {
		out.Write(entry.appendTo(out.AvailableBuffer())) //nolint:errcheck // Flush reports it.
	}
	if err := out.Flush(); err != nil {
		return fmt.Errorf("sorting the rows; TMPDIR can name a folder with more room: %w", err)
	}
	size := int64(len(s.unsorted)) * entrySize
	s.runs = append(s.runs, io.NewSectionReader(s.file, s.fileSize, size))
	s.fileSize += size
	s.unsorted = s.unsorted[:0]
	return nil
}

// mergeRuns queues all samples in time order. Those that share a line and a time are one row again.
func (s *diskSorter) mergeRuns(out *rowQueue) error {
	bufferSize := min(max(mergeMemory/len(s.runs), minRunBuffer), maxRunBuffer)
	var readers []*bufio.Reader
	for _, run := range s.runs {
		readers = append(readers, bufio.NewReaderSize(run, bufferSize))
	}
	heads := make([]sortEntry, len(s.runs))
	encoded := make([]byte, entrySize)
	advance := func(run int) (int64, error) {
		_, err := io.ReadFull(readers[run], encoded)
		heads[run] = decodeEntry(encoded)
		return heads[run].time, err
	}

	var row Row
	var previous sortEntry
	putRow := func() error {
		if len(row.Samples) == 0 {
			return nil
		}
		return out.put(previous.place.file(), &row)
	}
	take := func(run int) error {
		entry := heads[run]
		if entry.time != previous.time || entry.place != previous.place {
			if err := putRow(); err != nil {
				return err
			}
			row = Row{Line: entry.place.line(), Samples: row.Samples[:0], Continued: true}
		}
		if entry.firstOfRow {
			row.Continued = false
		}
		channel := s.channels[entry.channel]
		sample := ingest.Sample{Channel: channel, Time: entry.time, Value: entry.value, Mark: entry.mark}
		if sample.Mark == 0 && timestamp.Unset(sample.Time, s.newest) {
			sample.Mark = ingest.Doubted // No row could date it, and it must not open the record.
		}
		row.Samples = append(row.Samples, sample)
		previous = entry
		return nil
	}
	if err := mergeStreams(len(readers), advance, take); err != nil {
		return err
	}
	return putRow()
}

// place holds the index of a file above the number of a line, so that places sort by file and then by line.
type place uint64

const lineBits = 40

func placeOf(file, line int) place { return place(file)<<lineBits | place(line) }

func (p place) file() int { return int(p >> lineBits) }

func (p place) line() int { return int(p & (1<<lineBits - 1)) }

// sortEntry is a sample on its way through the sort.
type sortEntry struct {
	time       int64
	place      place
	value      float64
	channel    uint32 // an index into the sorter's channels
	mark       ingest.Mark
	firstOfRow bool
}

// entrySize is the bytes of a sortEntry in the file: its fields in order, and two of padding.
const entrySize = 32

func (e sortEntry) appendTo(encoded []byte) []byte {
	var firstOfRow byte
	if e.firstOfRow {
		firstOfRow = 1
	}
	encoded = binary.LittleEndian.AppendUint64(encoded, uint64(e.time))
	encoded = binary.LittleEndian.AppendUint64(encoded, uint64(e.place))
	encoded = binary.LittleEndian.AppendUint64(encoded, math.Float64bits(e.value))
	encoded = binary.LittleEndian.AppendUint32(encoded, e.channel)
	return append(encoded, byte(e.mark), firstOfRow, 0, 0)
}

func decodeEntry(encoded []byte) sortEntry {
	return sortEntry{
		time:       int64(binary.LittleEndian.Uint64(encoded)),
		place:      place(binary.LittleEndian.Uint64(encoded[8:])),
		value:      math.Float64frombits(binary.LittleEndian.Uint64(encoded[16:])),
		channel:    binary.LittleEndian.Uint32(encoded[24:]),
		mark:       ingest.Mark(encoded[28]),
		firstOfRow: encoded[29] != 0,
	}
}
