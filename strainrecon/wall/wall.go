// Package wall recovers the temperatures through a pipe's wall from thermocouples
// on it, in it or in the fluid. The method is our own.
//
// Heat flows radially in a hollow cylinder whose outer face is insulated. The
// temperature that drives it, the bore's or the fluid's, is taken for a random
// walk, and a fixed-lag Kalman smoother finds its likeliest course. The sensor's
// noise thus sets how much of what the wall has damped is restored. Kirchhoff's
// transform takes care of a conductivity that follows temperature, and the
// diffusivity is that at the wall's mean temperature.
//
// Give an [Estimator] each reading with Add, and collect its profiles with Take. A profile
// comes [Model.LookAhead] after its own time, so the last of a record never come.
//
// Lengths are in mm and temperatures in °C. The package does no I/O and reads no clock.
package wall

import (
	"errors"
	"math"
	"time"

	"github.com/pipewarden/pipewarden/strainrecon"
)

const (
	// walkVariance is the random walk's variance, in K², over one response time. It is
	// chosen to leave about 0.5 K of noise on the bore, whatever the sensor's.
	walkVariance = 160.0
	// cellWidth, in response times, is the time within which readings are averaged.
	cellWidth = 0.015
	// lookAhead, in response times, is how long a profile waits for later readings.
	lookAhead = 0.5
	// A silence of up to bridgeable response times is crossed. After a longer one the smoother starts
	// afresh, and needs settling response times before it can tell the bore from the rest of the wall.
	bridgeable = 0.1
	settling   = 0.25
	// shortestResponse, in seconds, bounds the work for sensors that respond at once.
	shortestResponse = 1.0

	maxSensors = 2
	// leastDiffusivity, in mm²/s, is below that of any solid, and above that of any metal in m²/s.
	leastDiffusivity = 1e-3
)

// Sensor is one thermocouple.
type Sensor struct {
	Depth float64       // mm below the outer face
	Lag   time.Duration // its first-order time constant
	// Noise is the standard deviation of its readings, in K. If it is zero, a
	// sensor on or in the wall has it measured from them.
	Noise float64
}

// Model is a wall and its sensors.
type Model struct {
	Pipe        strainrecon.Pipe
	Diffusivity strainrecon.Property // mm²/s
	// Conductivity, in W/(m K), is needed with a Film, and otherwise only if it follows temperature.
	Conductivity strainrecon.Property
	// Film is the heat transfer coefficient at the bore, in W/(m² K). If it is not
	// zero there is one sensor, in the fluid.
	Film float64
	// Sensors are one or two, the deepest first. The second may be offset from the first.
	Sensors []Sensor
}

// Profile is the wall's temperatures at a time. They are NaN where the wall
// was not seen: around a gap, and at both ends of a record.
type Profile struct {
	Time              int64 // Unix nanoseconds
	Bore, Mean, Outer float64
}

func (m *Model) validate() error {
	switch {
	case !(m.Pipe.Wall > 0 && m.Pipe.Wall < m.Pipe.OuterDiameter/2):
		return errors.New("the wall must be thicker than zero and thinner than the outer radius")
	case len(m.Diffusivity) == 0 || !positive(m.Diffusivity) || !positive(m.Conductivity):
		return errors.New("the wall needs a diffusivity, and its properties must be above zero")
	case m.Diffusivity[0].Value < leastDiffusivity:
		return errors.New("the diffusivity must be in mm²/s, in which a stainless steel's is about 4")
	case len(m.Sensors) == 0 || len(m.Sensors) > maxSensors:
		return errors.New("the wall needs one or two sensors")
	case !(m.Film >= 0) || m.Film > 0 && (len(m.Sensors) > 1 || len(m.Conductivity) == 0):
		return errors.New("a film coefficient must be above zero, and needs a conductivity and a single sensor")
	}
	above := m.Pipe.Wall
	for _, s := range m.Sensors {
		if !(s.Depth >= 0 && s.Depth < above) || s.Lag < 0 || !(s.Noise >= 0) {
			return errors.New("sensors must lie within the wall, the deepest first, with no negative lag or noise")
		}
		above = s.Depth
	}
	return nil
}

func positive(p strainrecon.Property) bool {
	for _, row := range p {
		if !(row.Value > 0) {
			return false
		}
	}
	return true
}

// response is the time, in seconds, that heat takes from the bore to a sensor: distance²/diffusivity.
func (m *Model) response(sensor int, temperature float64) float64 {
	if m.Film > 0 {
		return shortestResponse
	}
	distance := m.Pipe.Wall - m.Sensors[sensor].Depth
	return max(shortestResponse, distance*distance/m.Diffusivity.At(temperature))
}

// LookAhead is how long a profile waits for later readings, at a wall temperature.
func (m Model) LookAhead(temperature float64) time.Duration {
	return m.lookAhead(func(sensor int) float64 { return m.response(sensor, temperature) })
}

func (m *Model) lookAhead(response func(sensor int) float64) time.Duration {
	var longest float64
	for i, s := range m.Sensors {
		delay := s.Lag.Seconds()
		if m.Film == 0 {
			delay += response(i)
		}
		longest = max(longest, lookAhead*delay)
	}
	return seconds(longest)
}

// Smoothness is the interval within which nothing at the bore can make a sensor
// jump and stop. It is zero for a sensor in the fluid.
func (m Model) Smoothness(sensor int) time.Duration {
	if m.Film > 0 {
		return 0
	}
	distance := m.Pipe.Wall - m.Sensors[sensor].Depth
	var fastest float64
	for _, row := range m.Diffusivity {
		fastest = max(fastest, row.Value)
	}
	// Even an instant pulse of heat takes three such intervals to arrive.
	return seconds(0.1 * distance * distance / fastest)
}

func seconds(s float64) time.Duration { return time.Duration(s * float64(time.Second)) }

// potential is Kirchhoff's ∫k dT, scaled to kelvins at mid-table. It obeys the linear heat equation.
func (m *Model) potential(temperature float64) float64 {
	if len(m.Conductivity) < 2 {
		return temperature
	}
	middle := m.Conductivity[len(m.Conductivity)/2]
	return middle.Temperature + m.Conductivity.Integral(middle.Temperature, temperature)/middle.Value
}

// temperature inverts potential, by Newton's method.
func (m *Model) temperature(potential float64) float64 {
	if len(m.Conductivity) < 2 {
		return potential
	}
	t := potential
	scale := m.Conductivity[len(m.Conductivity)/2].Value
	for range 20 {
		step := (potential - m.potential(t)) * scale / m.Conductivity.At(t)
		t += step
		if math.Abs(step) < 1e-3 {
			break
		}
	}
	return t
}
