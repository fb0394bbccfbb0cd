package simulate

import (
	"math/rand/v2"
)

// state is the unit's steam temperature, in °C, and its share of full pressure, at an hour.
type state struct{ hour, steam, load float64 }

// schedule goes smoothly from one state to the next, and plans a run at a time.
type schedule struct {
	random *rand.Rand
	from   state
	ahead  []state
	last   state
	// Twenty hours before the demo opens, the unit trips.
	finale bool
}

func newSchedule() schedule {
	cold := state{steam: 40}
	return schedule{random: rand.New(rand.NewPCG(3, 4)), from: cold, last: cold} //nolint:gosec // chance, not a secret
}

func (s *schedule) at(hour float64) state {
	for len(s.ahead) == 0 || s.ahead[0].hour <= hour {
		if len(s.ahead) == 0 {
			s.planRun()
		} else {
			s.from, s.ahead = s.ahead[0], s.ahead[1:]
		}
	}
	to := s.ahead[0]
	share := (hour - s.from.hour) / (to.hour - s.from.hour)
	share *= share * (3 - 2*share)
	return state{hour, s.from.steam + share*(to.steam-s.from.steam), s.from.load + share*(to.load-s.from.load)}
}

func (s *schedule) between(low, high float64) float64 { return low + (high-low)*s.random.Float64() }

func (s *schedule) then(hours, steam, load float64) {
	s.last = state{s.last.hour + hours, steam, load}
	s.ahead = append(s.ahead, s.last)
}

func (s *schedule) planRun() {
	hot, trip, end := s.between(566, 574), s.random.IntN(10) == 0, s.last.hour+s.between(30, 110)
	finale := History.Hours() - 20
	if !s.finale && end > finale-60 {
		s.finale, trip, end = true, true, finale
	}
	s.then(s.between(2.2, 4), hot, 1)
	for s.last.hour < end-14 {
		if s.then(s.between(5, 9), hot+s.between(-3, 3), s.between(0.85, 1)); s.random.IntN(30) == 0 { // a spray valve sticks open
			s.then(0.1, hot-s.between(70, 130), s.last.load)
			s.then(0.3, hot, s.last.load)
		}
	}
	if s.then(end-s.last.hour, hot, 1); trip {
		s.then(0.25, hot-s.between(190, 260), 0.3)
	}
	s.then(s.between(4, 6), s.between(120, 260), 0)
	if end == finale {
		s.then(4, s.last.steam, 0)
	} else {
		s.then(s.between(8, 30), s.last.steam, 0)
	}
}
