package damage

import (
	"reflect"
	"slices"
	"testing"

	"github.com/pipewarden/pipewarden/counting"
	"github.com/pipewarden/pipewarden/damage/plasticity"
	"github.com/pipewarden/pipewarden/internal/store/format1"
	"github.com/pipewarden/pipewarden/internal/testkit/fill"
)

// checkRoundTrips fails if a conversion loses a field of the live type or of the stored one.
func checkRoundTrips[Live, Stored any](t *testing.T, store func(*Live) Stored, restore func(*Stored) Live) {
	t.Helper()
	live := fill.New[Live]()
	if back := restore(new(store(&live))); !reflect.DeepEqual(back, live) {
		t.Errorf("got  %+v\nwant %+v", back, live)
	}
	stored := fill.New[Stored]()
	if again := store(new(restore(&stored))); !reflect.DeepEqual(again, stored) {
		t.Errorf("got  %+v\nwant %+v", again, stored)
	}
}

func TestNoFieldIsLeftOutOfTheStoredAccount(t *testing.T) {
	checkRoundTrips(t, storeModel, restoreModel)
	checkRoundTrips(t, storeState, restoreState)
	checkRoundTrips(t,
		func(s *Site) format1.AccountSite { return storeSite(*s) },
		func(s *format1.AccountSite) Site { return restoreSite(*s) })
	checkRoundTrips(t, func(s *plasticity.State) format1.AccountSolid { return *storeSolid(s) }, restoreSolid)
}

func checkNumberedInOrder[T ~int](t *testing.T, values ...T) {
	t.Helper()
	for stored, value := range values {
		if int(value) != stored {
			t.Errorf("the %T that is stored as %d has the value %d", value, stored, int(value))
		}
	}
}

func TestEnumerationsKeepTheirStoredValues(t *testing.T) {
	checkNumberedInOrder(t, counting.Mises, counting.Principal)
	checkNumberedInOrder(t, counting.Improved, counting.Conventional)
	checkNumberedInOrder(t, counting.ByLength, counting.PerCycle, counting.ByTime)
	checkNumberedInOrder(t, Concentrated, Neuber, ProfileMean, PeakOverKt)
	checkNumberedInOrder(t, plasticity.Biaxial, plasticity.Tube, plasticity.Uniaxial)
	for _, names := range [][2]string{
		{string(ItohSakane), "itoh-sakane"},
		{string(FatemiSocie), "fatemi-socie"},
		{string(MisesStrain), "mises-strain"},
		{string(MisesStress), "mises-stress"},
		{string(Tresca), "tresca"},
		{string(Rankine), "rankine"},
		{string(Gough), "gough"},
		{string(Lee), "lee"},
		{string(ModifiedLee), "modified-lee"},
		{string(BrownMillerPeak), "brown-miller-peak"},
		{string(BrownMillerAmplitude), "brown-miller-amplitude"},
		{string(TimeFraction), "time-fraction"},
		{string(FrequencyModified), "nmcfl"},
		{string(DuctilityExhaustion), "mod-nmcfl"},
	} {
		if names[0] != names[1] {
			t.Errorf("%q is stored as %q", names[0], names[1])
		}
	}
}

func TestThePlanesKeepTheirStoredOrder(t *testing.T) {
	var got, want [][3]float64
	for _, plane := range planes {
		got = append(got, [3]float64{plane.Inclination, plane.Angle, plane.Slip})
	}
	for i := range format1.AccountPlanes {
		const square, perInclination, slips = 36, 72, 4
		if i < square {
			want = append(want, [3]float64{90, float64(5 * i), 0})
			continue
		}
		inclination := []float64{45, 50, 65}[(i-square)/perInclination]
		place := (i - square) % perInclination
		want = append(want, [3]float64{inclination, float64(10 * (place / slips)), float64(45 * (place % slips))})
	}
	if !slices.Equal(got, want) {
		t.Errorf("got  %v\nwant %v", got, want)
	}
}
