package testkit

import (
	"math"
	"math/rand/v2"
)

// Arrival is a sample of a channel, by its index.
type Arrival struct {
	Channel int
	Time    int64
	Value   float64
}

// TroubledRows is a logger's rows, a second apart, of noisy waves of about 1 in size. Between calm stretches its
// channels spike, jump, stick, fall silent, lag and give NaN, and its clock stutters, pauses and leaps.
func TroubledRows(random *rand.Rand, channels, rows int) (arrivals []Arrival) {
	rarity := 100 << random.IntN(9)
	sensors := make([]troubledSensor, channels)
	now := int64(1_767_657_000e9) // shortly before midnight
	for row := range rows {
		now += 1e9
		at := now
		switch random.IntN(rarity) {
		case 0:
			now += random.Int64N(2000e9)
		case 1:
			at += random.Int64N(9000e9)
		case 2:
			at -= random.Int64N(60) * 1e9
		case 3:
			at += random.Int64N(1e9)
		}
		for i := range sensors {
			s := &sensors[i]
			if value, sent := s.read(random, rarity, math.Sin(float64(row)/40+float64(i))); sent {
				s.unsent = append(s.unsent, Arrival{i, at, value})
			}
			s.lagging--
			if s.lagging <= 0 {
				arrivals = append(arrivals, s.unsent...)
				s.unsent = s.unsent[:0]
			}
		}
	}
	return arrivals
}

type troubledSensor struct {
	value, zero            float64
	stuck, silent, lagging int // rows to go
	unsent                 []Arrival
}

func (s *troubledSensor) read(random *rand.Rand, rarity int, load float64) (value float64, sent bool) {
	s.stuck--
	if s.stuck <= 0 {
		s.value = load + s.zero + 0.005*random.NormFloat64()
	}
	switch random.IntN(rarity) {
	case 0:
		return s.value + 3*random.NormFloat64(), true
	case 1:
		return math.NaN(), true
	case 2:
		s.zero = random.NormFloat64()
	case 3:
		s.stuck = random.IntN(60)
	case 4:
		s.silent = 1 << random.IntN(7)
	case 5:
		s.lagging = 1 << random.IntN(9)
	}
	s.silent--
	return s.value, s.silent <= 0
}
