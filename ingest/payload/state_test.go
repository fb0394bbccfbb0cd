package payload

import (
	"reflect"
	"testing"

	"github.com/pipewarden/pipewarden/internal/store/format1"
	"github.com/pipewarden/pipewarden/internal/testkit/fill"
)

// clearUnsaved clears the fields of births that are not saved on purpose.
func clearUnsaved(history birthHistory) {
	for _, b := range history {
		b.byAlias = nil
		b.byName = nil
		b.outOfOrder = false
		b.seqKnown = false
		b.nextSeq = 0
		b.newestSent = 0
	}
}

func TestEveryLiveFieldIsSaved(t *testing.T) {
	want := Decoder{nodes: fill.New[edgeNodes](), clocks: fill.New[clockCorrector]()}

	// These are not saved on purpose.
	want.clocks.recent = recentMessages{}
	want.clocks.counted = 0
	for _, c := range want.clocks.byDevice {
		c.newestArrival = 0
		c.interval = 0
		c.newTimes = paceTest{}
		c.oldTimes = paceTest{}
	}
	for _, node := range want.nodes.byName {
		node.newestSent = 0
		node.rebirthAskedAt = 0
		node.oldBirthSince = 0
		clearUnsaved(node.births)
		for _, history := range node.devices {
			clearUnsaved(history)
		}
	}
	// These are counted again: one clock, and one node with four births of two metrics each.
	want.clocks.corrected = 1
	want.nodes.size = 1 + 4*(1+2)

	saved, _ := want.Memory()
	var got Decoder
	if err := got.Recall(saved); err != nil {
		t.Fatal(err)
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func TestEveryStoredFieldIsRestored(t *testing.T) {
	var d Decoder
	d.restore(fill.New[format1.DecoderMemory]())
	if got, want := d.stored(), fill.New[format1.DecoderMemory](); !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}
