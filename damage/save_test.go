package damage_test

import (
	"slices"
	"testing"

	"github.com/pipewarden/pipewarden/counting"
	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/damage/plasticity"
	"github.com/pipewarden/pipewarden/internal/store/format1"
	"github.com/pipewarden/pipewarden/internal/store/format2"
	"github.com/pipewarden/pipewarden/internal/testkit"
	"github.com/pipewarden/pipewarden/strainrecon"
)

// The expected texts are those that commit 8295d63 stores.
func TestThePathsFingerprintIsTheReleasedText(t *testing.T) {
	const solid = "1.5 1.2 {2 -22.5} {[{20 1.95e+06} {600.5 151000}] [{0 1000}] [{0 1.5e-05}]}"
	material := steel()
	material.YoungsModulus = strainrecon.Property{{Temperature: 20, Value: 1.95e6}, {Temperature: 600.5, Value: 151e3}}
	material.CyclicExponent = strainrecon.Constant(1.5e-5)
	site := damage.Site{
		Kt:         1.5,
		Ks:         1.2,
		Constraint: plasticity.Constraint{Kind: plasticity.Uniaxial, Direction: -22.5},
	}
	for _, test := range []struct {
		criterion   damage.Criterion
		basis       counting.Basis
		stressPath  bool
		shearWeight float64
		want        string
	}{
		{damage.ItohSakane, counting.Mises, false, 0, "strainmises 0.7999999999999999"},
		{damage.ItohSakane, counting.Principal, false, 0.5, "strainprincipal 0.39999999999999997"},
		{damage.ItohSakane, counting.Principal, true, 0.5, "stresstrue principal 0.5 " + solid},
		{damage.Tresca, counting.Mises, false, 0, "stressfalse mises 0 " + solid},
		{damage.FatemiSocie, counting.Mises, false, 0, "fatemi-socie" + solid},
		{damage.MisesStrain, counting.Principal, false, 0.5, "mises-strain" + solid},
	} {
		model := damage.DefaultModel()
		model.Criterion = test.criterion
		model.Basis = test.basis
		model.StressPath = test.stressPath
		material.ShearWeight = test.shearWeight
		account, err := damage.NewAccount(model, material, site)
		testkit.Must(t, err)
		data, err := account.MarshalBinary()
		testkit.Must(t, err)
		stored, err := format2.DecodeAccount(data)
		testkit.Must(t, err)
		if stored.Path != test.want {
			t.Errorf("got  %q\nwant %q", stored.Path, test.want)
		}
	}
}

func TestADamagedAccountIsRefused(t *testing.T) {
	byCounter, byPlanes := savedCases[0], savedCases[2]
	for name, test := range map[string]struct {
		saved savedCase
		spoil func(*format1.Account)
	}{
		"a later format":    {byCounter, func(a *format1.Account) { a.Version = 3 }},
		"half a counter":    {byCounter, func(a *format1.Account) { a.Counter = a.Counter[:len(a.Counter)/2] }},
		"no counter":        {byCounter, func(a *format1.Account) { a.Counter = nil }},
		"no Kt":             {byCounter, func(a *format1.Account) { a.Site.Kt = 0 }},
		"too many surfaces": {byCounter, func(a *format1.Account) { a.Solid.Yielded = 23 }},
		"no planes":         {byPlanes, func(a *format1.Account) { a.State.Planes = format1.AccountPlaneSearch{} }},
		"too few totals":    {byPlanes, func(a *format1.Account) { a.State.Planes.Booked = []float64{1} }},
		"a leader outside":  {byPlanes, func(a *format1.Account) { a.State.Planes.Leader = 252 }},
	} {
		stored, err := format1.DecodeAccount(test.saved.read(t))
		testkit.Must(t, err)
		test.spoil(&stored)
		data, err := format1.Encode(stored)
		testkit.Must(t, err)
		account := test.saved.account(t)
		if resumed, err := account.Restore(data); resumed || err == nil {
			t.Errorf("an account with %s was not refused", name)
		}
		if _, started := account.Stress(); started {
			t.Errorf("an account with %s changed the one that refused it", name)
		}
		if _, err := damage.Close(data, steel()); err == nil {
			t.Errorf("an account with %s was closed", name)
		}
	}
}

// A changed digit of a number cannot be noticed, but no change may crash the reader.
func TestNoChangedByteMakesAnAccountPanic(t *testing.T) {
	for _, c := range savedCases {
		sound := c.read(t)
		var refused int
		for at := 0; at < len(sound); at += 1 + len(sound)/100 {
			data := slices.Clone(sound)
			data[at] ^= 1 << (at % 8)
			account := c.account(t)
			if resumed, _ := account.Restore(data); !resumed {
				refused++
			}
			_, _ = account.Add(new(sample(2e6, 0.001, 0)))
			account.Open()
			_, _ = damage.Close(data, steel())
		}
		if refused == 0 {
			t.Errorf("%s: no damage was noticed", c.name)
		}
	}
}
