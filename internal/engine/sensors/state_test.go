package sensors

import (
	"reflect"
	"testing"

	"github.com/pipewarden/pipewarden/internal/testkit/fill"
)

// mustConvertWhole fails if a field of the live or of the stored type is lost on the way there and back.
func mustConvertWhole[Live, Stored any](t *testing.T, store func(Live) Stored, restore func(Stored) Live) {
	t.Helper()
	live := fill.New[Live]()
	if got := restore(store(live)); !reflect.DeepEqual(got, live) {
		t.Errorf("got  %+v\nwant %+v", got, live)
	}
	stored := fill.New[Stored]()
	if got := store(restore(stored)); !reflect.DeepEqual(got, stored) {
		t.Errorf("got  %+v\nwant %+v", got, stored)
	}
}

func TestEveryFieldIsStoredAndRestored(t *testing.T) {
	mustConvertWhole(t, storeChoice, restoreChoice)
	mustConvertWhole(t, storeVote, restoreVote)
	mustConvertWhole(t, StoreSignal, RestoreSignal)
}
