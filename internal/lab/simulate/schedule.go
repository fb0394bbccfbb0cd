package simulate

import (
	"math/rand/v2"
)

// state is how the unit runs at one time.
type state struct {
	hour  float64 // since the start
	steam float64 // °C
	load  float64 // the share of full pressure
}

// schedule goes smoothly from one state to the next, and plans one run of the unit at a time.
type schedule struct {
	random      *rand.Rand
	from        state   // the latest that has been passed
	ahead       []state // those that are planned after it
	last        state   // the last that is planned
	hasLastTrip bool    // the trip just before the demo opens has been planned
}

func newSchedule() schedule {
	cold := state{steam: 40}
	random := rand.New(rand.NewPCG(3, 4)) //nolint:gosec // This is chance, not a secret.
	return schedule{random: random, from: cold, last: cold}
}

// at gives the state at an hour, which must not lie before the one last asked for.
func (s *schedule) at(hour float64) state {
	for len(s.ahead) == 0 || s.ahead[0].hour <= hour {
		if len(s.ahead) == 0 {
			s.planRun()
			continue
		}
		s.from = s.ahead[0]
		s.ahead = s.ahead[1:]
	}
	to := s.ahead[0]
	share := (hour - s.from.hour) / (to.hour - s.from.hour)
	share *= share * (3 - 2*share) // This step starts and ends with no slope.
	return state{
		hour:  hour,
		steam: s.from.steam + share*(to.steam-s.from.steam),
		load:  s.from.load + share*(to.load-s.from.load),
	}
}

func (s *schedule) between(low, high float64) float64 { return low + (high-low)*s.random.Float64() }

func (s *schedule) oneIn(n int) bool { return s.random.IntN(n) == 0 }

// rampTo plans a state that is reached some hours after the last one.
func (s *schedule) rampTo(hours, steam, load float64) {
	s.last = state{hour: s.last.hour + hours, steam: steam, load: load}
	s.ahead = append(s.ahead, s.last)
}

// planRun plans a start, some days on load, a stop or a trip, and the standstill after that.
func (s *schedule) planRun() {
	hot := s.between(566, 574)
	trips := s.oneIn(10)
	end := s.last.hour + s.between(30, 110)
	// Twenty hours before the demo opens, the unit trips, so that the page has something recent to show.
	lastTrip := History.Hours() - 20
	if !s.hasLastTrip && end > lastTrip-60 {
		s.hasLastTrip = true
		trips = true
		end = lastTrip
	}

	s.rampTo(s.between(2.2, 4), hot, 1)
	for s.last.hour < end-14 {
		s.rampTo(s.between(5, 9), hot+s.between(-3, 3), s.between(0.85, 1))
		spraySticksOpen := s.oneIn(30)
		if spraySticksOpen {
			s.rampTo(0.1, hot-s.between(70, 130), s.last.load)
			s.rampTo(0.3, hot, s.last.load)
		}
	}
	s.rampTo(end-s.last.hour, hot, 1)
	if trips {
		s.rampTo(0.25, hot-s.between(190, 260), 0.3)
	}
	s.rampTo(s.between(4, 6), s.between(120, 260), 0)

	standstill := 4.0 // hours
	if end != lastTrip {
		standstill = s.between(8, 30)
	}
	s.rampTo(standstill, s.last.steam, 0)
}
