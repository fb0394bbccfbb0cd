package cli

import (
	"testing"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// A changed fingerprint would make every ledger forget which files it has imported.
func TestTheImportFingerprintIsTheReleasedOne(t *testing.T) {
	path := testkit.WriteFile(t, t.TempDir(), "record.csv", "time,a\n0,1\n")
	points := []configs.Point{
		{Component: "line 1", Name: "weld", Hash: "abc"},
		{Component: "tee", Name: "bore", Hash: "def"},
	}
	// printf '"line 1" "weld" abc\n"tee" "bore" def\ntime,a\n0,1\n' | sha256sum
	const want = "93ca7995332582a94a34a70b69f0e54037e9bdbf4623a27df0e4da7ac381a394"
	got, err := importFingerprint(path, points)
	testkit.Must(t, err)
	if got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
