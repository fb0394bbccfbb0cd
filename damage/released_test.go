package damage_test

import (
	"math"
	"os"
	"testing"
	"time"

	"github.com/pipewarden/pipewarden/counting"
	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/damage/plasticity"
	"github.com/pipewarden/pipewarden/internal/testkit"
	"github.com/pipewarden/pipewarden/strainrecon"
)

// savedCase is an account that commit 8295d63 saved in testdata, after some steps of loadBetween.
type savedCase struct {
	name   string
	steps  int
	choose func(*damage.Model)
}

var savedCases = []savedCase{
	{"itoh-sakane", 302, func(m *damage.Model) {
		m.Basis = counting.Principal
		m.Counting.Method = counting.Conventional
		m.Counting.FNP = counting.ByTime
		m.Notch = damage.Notch{
			Method:       damage.ProfileMean,
			Profile:      []damage.ProfileRow{{Depth: 0, Ratio: 3}, {Depth: 2, Ratio: 1}},
			FatigueLimit: 0.001,
		}
		m.PlasticTermOnly = true
		m.MeanStress = true
	}},
	{"mod-nmcfl", 302, func(m *damage.Model) {
		m.Creep = damage.DuctilityExhaustion
		m.StressPath = true
		m.Counting.FNP = counting.PerCycle
	}},
	{"fatemi-socie", 14, func(m *damage.Model) { m.Criterion = damage.FatemiSocie }},
}

func (c savedCase) account(t testkit.T) *damage.Account {
	model := damage.DefaultModel()
	model.Counting = counting.Options{Gate: 20e-6, BlockSize: 64}
	model.StrainFactor = 1.2
	model.LifeFactor = 3
	model.Compression = 0.25
	c.choose(&model)
	site := damage.Site{Kt: 1.5, Ks: 1.2, Heated: true, Constraint: plasticity.Constraint{Kind: plasticity.Tube}}
	account, err := damage.NewAccount(model, steel(), site)
	testkit.Must(t, err)
	return account
}

// loadBetween applies an out-of-phase load that holds each strain for three steps, from one step up to
// another. It returns the fatigue that is booked or open after them, and their creep.
func loadBetween(t testkit.T, account *damage.Account, from, to int) (fatigue float64, creep damage.Creep) {
	for step := from; step < to; step++ {
		phase := float64(step / 3)
		temperature := 600 + 50*math.Sin(float64(step)/7)
		blocks, err := account.Add(&damage.Sample{
			Time:        int64(step+1) * int64(time.Hour),
			Elastic:     strainrecon.Stress{Axial: 0.003 * math.Sin(2.3*phase), Shear: 0.001 * math.Cos(1.9*phase)},
			Temperature: temperature,
			Metal:       temperature,
		})
		testkit.Must(t, err)
		fatigue += sumOf(blocks)
		creep = creep.Plus(account.Crept())
	}
	open, _ := account.Open()
	return fatigue + sumOf(open), creep
}

func sumOf(blocks []damage.Block) (total float64) {
	for _, block := range blocks {
		total += block.Damage
	}
	return total
}

func (c savedCase) read(t testkit.T) []byte {
	data, err := os.ReadFile("testdata/" + c.name + ".gob")
	testkit.Must(t, err)
	return data
}

func TestAReleasedAccountGoesOnAsIfItWereNeverSaved(t *testing.T) {
	for _, c := range savedCases {
		unbroken := c.account(t)
		loadBetween(t, unbroken, 0, c.steps)
		open, _ := unbroken.Open()
		closed, err := damage.Close(c.read(t), steel())
		testkit.Must(t, err)
		testkit.Within(t, c.name+": the open damage by the saved model", sumOf(closed), sumOf(open), 1e-6)

		restored := c.account(t)
		resumed, err := restored.Restore(c.read(t))
		if !resumed {
			t.Fatalf("%s was not resumed: %v", c.name, err)
		}
		gotFatigue, gotCreep := loadBetween(t, restored, c.steps, c.steps+30)
		wantFatigue, wantCreep := loadBetween(t, unbroken, c.steps, c.steps+30)
		if !(wantFatigue > 0 && wantCreep.Tension > 0) {
			t.Fatalf("%s: the load does no damage", c.name)
		}
		testkit.Within(t, c.name+": fatigue", gotFatigue, wantFatigue, 1e-6)
		testkit.Within(t, c.name+": creep in tension", gotCreep.Tension, wantCreep.Tension, 1e-6)
		testkit.Within(t, c.name+": creep in compression", gotCreep.Compression, wantCreep.Compression, 1e-6)
		testkit.Near(t, c.name+": hours in tension", gotCreep.TensionHours, wantCreep.TensionHours, 0)
		testkit.Near(t, c.name+": holds", float64(gotCreep.Holds), float64(wantCreep.Holds), 0)
	}
}
