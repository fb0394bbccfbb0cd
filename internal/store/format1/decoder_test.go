package format1_test

import (
	"testing"

	"github.com/pipewarden/pipewarden/internal/store/format1"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// The first release saved decoder.bin with every field set, and listed its own struct in decoder.json.
func TestAReleasedDecoderMemoryIsReadWhole(t *testing.T) {
	memory, err := format1.DecodeDecoderMemory([]byte(testkit.ReadFile(t, "testdata/decoder.bin")))
	testkit.Must(t, err)
	sameAsListed(t, memory, "testdata/decoder.json")
}

func TestAnIncompleteDecoderMemoryIsRefused(t *testing.T) {
	type births = []*format1.DecoderBirth
	withNode := func(node *format1.DecoderNode) format1.DecoderMemory {
		return format1.DecoderMemory{Nodes: map[string]*format1.DecoderNode{"g/n": node}}
	}
	for name, memory := range map[string]format1.DecoderMemory{
		"no node":              withNode(nil),
		"no birth":             withNode(&format1.DecoderNode{Births: births{nil}, Born: []int64{1}}),
		"no time of birth":     withNode(&format1.DecoderNode{Births: births{{Time: 1}}}),
		"no birth of a device": withNode(&format1.DecoderNode{Devices: map[string]births{"d": {nil}}}),
		"no clock":             {Clocks: map[string]*format1.DecoderClock{"tee": nil}},
	} {
		if _, err := format1.DecodeDecoderMemory(format1.EncodeDecoderMemory(memory)); err == nil {
			t.Errorf("%s is accepted", name)
		}
	}
}
