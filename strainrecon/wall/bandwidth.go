package wall

import (
	"math"
	"time"
)

// observable is the least share of a swing's range that counts as seen.
const observable = 0.9

// Sight says what a wall's sensors can see.
type Sight struct {
	// Bandwidth is the frequency, in Hz, up to which a swing at the bore keeps 90% of its range.
	Bandwidth float64
	// BySampling is true if the sample rate sets that limit, and false if the wall or the sensor does.
	BySampling bool
	// Noise is that of the deepest working sensor as measured, in K per reading, or zero if it could not be.
	Noise float64
}

// Foresee predicts the Sight at a wall temperature, for readings at a given interval.
func (e *Estimator) Foresee(interval time.Duration, temperature float64) Sight {
	readings := math.Ceil(cellWidth * e.model.response(0, temperature) / interval.Seconds())
	return e.sight(0, &noiseMeter{}, sampling{readings * interval.Seconds(), readings}, temperature)
}

// Sight is what has lately been visible. It is false until the sample rate is known.
func (e *Estimator) Sight() (Sight, bool) {
	s := &e.state
	if s.sampling.interval == 0 {
		return Sight{}, false
	}
	return e.sight(e.nearest(), &s.meters[e.nearest()], s.sampling, s.temperature), true
}

// sight finds the bandwidth of one sensor by bisection, below half the rate at which its cells come.
func (e *Estimator) sight(index int, meter *noiseMeter, read sampling, temperature float64) Sight {
	m := &e.model
	shapes := e.model.modes(e.model.biotClass(temperature))
	sensor := m.Sensors[index]
	response := m.response(index, temperature)
	fourierRate := m.Diffusivity.At(temperature) / (m.Pipe.Wall * m.Pipe.Wall)
	// power is the random walk's spectrum as the sensor shows it.
	power := func(omega float64) float64 {
		// The wall's gain is 1 − Σ weight·s/(s + rate) at s = iω, in real arithmetic, which is much quicker.
		inPhase := 1.0
		quadrature := 0.0
		for k, weight := range shapes.weights[outputs+index] {
			rate := shapes.rates[k] * fourierRate
			share := weight * omega / (omega*omega + rate*rate)
			inPhase -= share * omega
			quadrature -= share * rate
		}
		lag := omega * sensor.Lag.Seconds()
		return walkVariance / response * (inPhase*inPhase + quadrature*quadrature) / (omega * omega * (1 + lag*lag))
	}
	noise := meter.variance(sensor, read.readings, read.interval, response) * read.interval
	rate := 2 * math.Pi / read.interval
	// shares gives the parts of a swing's range that the wall and the sampling let through. The first is Wiener's
	// gain against noise. The second is that against the nearest aliases, less the peaks that fall between samples.
	shares := func(omega float64) (wall, sampling float64) {
		signal := power(omega)
		wall = signal / (signal + noise)
		sampling = signal / (signal + power(rate-omega) + power(rate+omega)) * math.Cos(omega*read.interval/2)
		return wall, sampling
	}
	low, high := 0.0, rate/2
	for range 16 {
		middle := (low + high) / 2
		wall, sampling := shares(middle)
		if wall*sampling >= observable {
			low = middle
		} else {
			high = middle
		}
	}
	wall, sampling := shares(high)
	sight := Sight{Bandwidth: low / (2 * math.Pi), BySampling: sampling < wall && read.readings < 1.5}
	if meter.measured() {
		sight.Noise = math.Sqrt(max(meter.cellVariance*read.readings, meter.rounding()))
	}
	return sight
}
