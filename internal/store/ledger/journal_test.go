package ledger

import (
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// survive gives the decoder any bytes under a true checksum. What it accepts must survive being written again.
func survive(t testkit.T, data []byte) {
	samples, err := decodeSamples(seal(data))
	if err != nil {
		return
	}
	again, err := decodeSamples(encodeSamples(samples))
	if err != nil || fmt.Sprint(again) != fmt.Sprint(samples) {
		t.Fatalf("%v became %v (%v)", samples, again, err)
	}
}

var soundEntry = encodeSamples([]ingest.Sample{
	{Channel: "a", Time: 5, Value: 1},
	{Channel: "tc", Time: 5, Value: 2},
	{Channel: "a", Time: -9, Mark: ingest.Died},
})

func FuzzJournal(f *testing.F) {
	f.Add(soundEntry[:len(soundEntry)-4])
	f.Fuzz(func(t *testing.T, data []byte) { survive(t, data[:len(data):len(data)]) })
}

func TestMangledJournalEntries(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		data := append([]byte{}, soundEntry[:rapid.IntRange(1, len(soundEntry)).Draw(t, "length")]...)
		for range 3 {
			data[rapid.IntRange(0, len(data)-1).Draw(t, "place")] = rapid.Byte().Draw(t, "byte")
			survive(t, data[:len(data):len(data)])
		}
	})
}
