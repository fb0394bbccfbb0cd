package recording

import (
	"container/heap"
	"errors"
	"io"
	"math"

	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

var errOutOfOrder = errors.New("the rows are out of time order")

// merge is the pass over files that are each in time order. It stops with errOutOfOrder if one is not,
// or if a clock may have been wrong, as only the sort corrects that.
func (s *Set) merge(out *rowQueue) error {
	var readers []*reader
	for _, f := range s.Files {
		r, err := newReader(f)
		if err != nil {
			return f.withPath(err)
		}
		readers = append(readers, r)
	}
	out.position = func() (sum int64) {
		for _, r := range readers {
			sum += r.lines.Position()
		}
		return sum
	}
	advance := func(file int) (int64, error) {
		r := readers[file]
		if err := r.next(); err != nil {
			return 0, r.file.withPath(err)
		}
		if len(r.row.Samples) == 0 {
			return math.MinInt64, nil // A row without samples has no time to wait for.
		}
		return r.row.Samples[0].Time, nil
	}
	newest := int64(math.MinInt64)
	surveys := make([]clockSurvey, len(readers))
	take := func(file int) error {
		row := &readers[file].row
		if len(readers) > 1 && len(row.Samples) > 0 {
			surveys[file].add(row.Line, &row.Samples[0])
		}
		for i := range row.Samples {
			at := row.Samples[i].Time
			if at < newest || newest != math.MinInt64 && timestamp.Unset(newest, at) {
				return errOutOfOrder
			}
			newest = at
		}
		return out.put(file, row)
	}
	if err := mergeStreams(len(readers), advance, take); err != nil {
		return err
	}
	for i := range surveys {
		for k := range surveys {
			if _, found := surveys[i].lastingAdvance(&surveys[k]); found {
				return errOutOfOrder
			}
		}
	}
	return nil
}

// mergeStreams takes the items of several streams that are each in time order, the earliest first.
// Advance moves one stream to its next item and gives that item's time, or io.EOF.
func mergeStreams(count int, advance func(stream int) (int64, error), take func(stream int) error) error {
	var waiting streamHeap
	for stream := range count {
		at, err := advance(stream)
		if errors.Is(err, io.EOF) {
			continue
		}
		if err != nil {
			return err
		}
		heap.Push(&waiting, streamHead{time: at, stream: stream})
	}
	for len(waiting) > 0 {
		earliest := &waiting[0]
		if err := take(earliest.stream); err != nil {
			return err
		}
		at, err := advance(earliest.stream)
		switch {
		case err == nil:
			earliest.time = at
			heap.Fix(&waiting, 0)
		case errors.Is(err, io.EOF):
			heap.Pop(&waiting)
		default:
			return err
		}
	}
	return nil
}

// streamHead is the time of a stream's next item.
type streamHead struct {
	time   int64
	stream int
}

// streamHeap has the earliest item on top. Of two at one time, that of the earlier stream
// comes first, so that the earlier file's value stands.
type streamHeap []streamHead

func (h streamHeap) Len() int { return len(h) }

func (h streamHeap) Swap(i, j int) { h[i], h[j] = h[j], h[i] }

func (h streamHeap) Less(i, j int) bool {
	return h[i].time < h[j].time || h[i].time == h[j].time && h[i].stream < h[j].stream
}

func (h *streamHeap) Push(item any) { *h = append(*h, item.(streamHead)) }

func (h *streamHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
