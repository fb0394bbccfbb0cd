package engine

import (
	"fmt"
	"strings"

	"github.com/pipewarden/pipewarden/internal/store/format1"
	"github.com/pipewarden/pipewarden/internal/store/format2"
)

// refusedSteps counts the steps whose strain a model refused, as it does one that is not finite.
// Their damage is missing for good, so the result says so for good.
type refusedSteps struct {
	count int64
	first string // the text of the first refusal
}

func (r *refusedSteps) add(refusal error) {
	if r.count == 0 {
		r.first = refusal.Error()
	}
	r.count++
}

func (r *refusedSteps) report(f *findings) {
	if r.count == 0 {
		return
	}
	f.critical = true
	f.fail(fmt.Sprintf("damage is under-counted: %d steps could not be counted, the first because %s; "+
		"check the point's transfer matrix, indices and material", r.count, r.first))
}

func (r *refusedSteps) save(record *format2.PointRecord) {
	if r.count > 0 {
		storeSetAside(record, format1.PointRefusedPrefix+r.first, r.count)
	}
}

func (r *refusedSteps) restore(record *format2.PointRecord) {
	for reason, count := range record.History.SetAside {
		if text, found := strings.CutPrefix(reason, format1.PointRefusedPrefix); found {
			*r = refusedSteps{count: count, first: text}
		}
	}
}
