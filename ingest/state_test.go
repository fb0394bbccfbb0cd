package ingest

import (
	"math"
	"reflect"
	"testing"

	"github.com/pipewarden/pipewarden/internal/container/sliding"
	"github.com/pipewarden/pipewarden/internal/store/format1"
	"github.com/pipewarden/pipewarden/internal/testkit/fill"
)

func TestEveryLiveFieldIsSaved(t *testing.T) {
	want := fill.New[Aligner]()
	var options []Track
	for i := range want.tracks {
		track := &want.tracks[i]
		options = append(options, track.options)
		track.queue[0].doubt = doubtSpike
		track.queue[1].doubt = doubtJump
		track.last.doubt = doubtReplaced
		want.jump.suspects[i].track = 1 - i

		track.recovery.trial = kinksTrial

		// These are working memory.
		track.recovery.position = 0
		track.queueBuffer = sliding.Buffer[sample]{}
		track.released.buffer = sliding.Buffer[evenTimes]{}
		track.trial = trial{}
	}
	// These are counted again from what is restored.
	want.queued = 8
	want.jump.distinctTimes = 2
	want.jump.doubted = 2
	want.jump.perTrack = []int{1, 1}
	for i := range want.clocks {
		want.clocks[i].awaitedUntil = want.newest
		for k := range want.clocks[i].faults {
			want.clocks[i].faults[k].Channel = options[i].Channel
		}
	}
	want.tolerance = want.stated
	want.widenTolerance()
	// These do not outlast the process.
	want.drainUntil = never
	want.readings = make([]Reading, len(options))
	want.flushing = false

	saved, err := want.MarshalBinary()
	if err != nil {
		t.Fatal(err)
	}
	got := NewAligner(options, want.stated)
	if err := got.UnmarshalBinary(saved); err != nil {
		t.Fatal(err)
	}
	if !reflect.DeepEqual(*got, want) {
		t.Errorf("got  %+v\nwant %+v", *got, want)
	}
}

func restored(t *testing.T, state format1.AlignerState, tracks ...Track) *Aligner {
	saved, err := format1.Encode(format1.AlignerRecord{Version: 1, State: state})
	if err != nil {
		t.Fatal(err)
	}
	aligner := NewAligner(tracks, Tolerance{})
	if err := aligner.UnmarshalBinary(saved); err != nil {
		t.Fatal(err)
	}
	return aligner
}

func TestEveryStoredFieldIsRestored(t *testing.T) {
	want := fill.New[format1.AlignerState]()
	want.SuspectTimes = 2
	var options []Track
	for i := range want.Tracks {
		track := &want.Tracks[i]
		options = append(options, Track{Channel: track.Name})
		track.Queue[0].Doubt = format1.AlignerSpike
		track.Queue[1].Doubt = format1.AlignerJump
		track.Last.Doubt = format1.AlignerReplaced
		track.Habits.RunDoubt = format1.AlignerStuck
		want.Suspects[i].Track = 1 - i
	}
	if got := restored(t, want, options...).stored(); !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func TestStoredDoubtsKeepTheirMeanings(t *testing.T) {
	meanings := map[format1.AlignerDoubt]Reason{0: "", 1: "stuck", 2: "spike", 3: "jump", 4: "replaced"}
	if len(doubtReasons) != len(meanings) {
		t.Error("a new doubt needs a new stored format")
	}
	for number, want := range meanings {
		stored := format1.AlignerTrack{
			Name:  "a",
			Queue: []format1.AlignerSample{{Time: 1, Doubt: number, Judged: true}},
		}
		aligner := restored(t, format1.AlignerState{Tracks: []format1.AlignerTrack{stored}}, Track{Channel: "a"})
		aligner.Drain(math.MaxInt64)
		if step, ok := aligner.Next(); !ok || step.Readings[0].Fault != want {
			t.Errorf("doubt %d gives %v, want %q", number, step, want)
		}
	}
}

func TestMarksKeepTheirStoredNumbersAndNames(t *testing.T) {
	marks := []Mark{0, Untimed, Disowned, Died, Retimed, Missed, Doubted}
	for number, name := range []string{"", "untimed", "disowned", "died", "retimed", "missed", "doubted"} {
		if mark := marks[number]; int(mark) != number || mark.String() != name {
			t.Errorf("%q is mark %d, want %q and %d", mark, mark, name, number)
		}
	}
	if next := Mark(len(marks)); next.String() != "" {
		t.Errorf("the mark %q is not pinned", next)
	}
}

func TestReasonsKeepTheirStoredCodes(t *testing.T) {
	for code, reason := range map[string]Reason{
		"malformed": Malformed, "bad_time": BadTime, "far_future": FarFuture, "unknown_channel": UnknownChannel,
		"not_a_number": NotANumber, "impossible": Impossible, "duplicate": Duplicate, "conflict": Conflict,
		"late": Late, "ambiguous": Ambiguous, "wrong_unit": WrongUnit, "unknown_alias": UnknownAlias, "lost": Lost,
		"open_circuit": OpenCircuit, "out_of_range": OutOfRange, "silent": Silent, "stuck": Stuck, "spike": Spike,
		"jump": Jump, "bad_quality": BadQuality, "offline": Offline, "replaced": Replaced,
	} {
		if string(reason) != code {
			t.Errorf("%q has become %q", code, reason)
		}
	}
}
