package lookup_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/pipewarden/pipewarden/internal/container/lookup"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

func TestATableIsAMapInAnyOrder(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		var table lookup.Table[int]
		want := map[string]int{}
		names := rapid.SampledFrom([]string{"", "a", "b", "ab", "tc"})
		for i, name := range rapid.SliceOfN(names, 0, 60).Draw(t, "names") {
			get := table.Get
			if i%3 == 0 {
				get = func(name string) *int { return table.GetBytes([]byte(name)) }
			}
			value, known := want[name]
			found := get(name)
			if known != (found != nil) || known && *found != value {
				t.Fatalf("%q gives %v, want %d", name, found, value)
			}
			if !known {
				want[name] = *table.Add(name, i)
			}
		}
	})
}
