package plantyear

import "math"

// modeCount is enough for the bore's temperature to within 0.1% of its lag behind the steam.
const modeCount = 8

// pipe is a hollow cylinder. Its radii are in mm.
type pipe struct{ inner, outer float64 }

// wallHistory holds a wall's temperatures, in °C, at each step.
type wallHistory struct{ bore, mean, outer []float64 }

// mode is one term of the series for the wall's difference from the steam.
type mode struct {
	rate              float64 // of its decay, per second
	bore, mean, outer float64 // its share of a uniform difference of 1 K
}

// conduct solves radial conduction with a film at the bore and an insulated outer face, by the series of Bessel
// functions. Each mode is stepped exactly, as the steam's temperature is straight between steps.
func conduct(p pipe, steam []float64) wallHistory {
	modes := p.modes()
	var amplitude, decay, gain [modeCount]float64
	for n, m := range modes {
		decay[n] = math.Exp(-m.rate * step)
		gain[n] = (1 - decay[n]) / (m.rate * step)
	}
	h := wallHistory{make([]float64, len(steam)), make([]float64, len(steam)), make([]float64, len(steam))}
	for i, fluid := range steam {
		rise := fluid - steam[max(i-1, 0)]
		bore, mean, outer := fluid, fluid, fluid
		for n := range modes {
			amplitude[n] = amplitude[n]*decay[n] - rise*gain[n]
			bore += amplitude[n] * modes[n].bore
			mean += amplitude[n] * modes[n].mean
			outer += amplitude[n] * modes[n].outer
		}
		h.bore[i], h.mean[i], h.outer[i] = bore, mean, outer
	}
	return h
}

// shape is a mode's profile at a radius, and its slope over the wave number. It is flat at the outer face.
func (p pipe) shape(waveNumber, radius float64) (value, slope float64) {
	j := math.J1(waveNumber * p.outer)
	y := math.Y1(waveNumber * p.outer)
	x := waveNumber * radius
	return math.J0(x)*y - math.Y0(x)*j, math.Y1(x)*j - math.J1(x)*y
}

// modes finds the wave numbers at which the heat through the film is that conducted from the bore.
func (p pipe) modes() (modes [modeCount]mode) {
	imbalance := func(waveNumber float64) float64 {
		value, slope := p.shape(waveNumber, p.inner)
		return waveNumber*slope - film/conductivity/1000*value
	}
	stride := 0.05 / (p.outer - p.inner)
	low := stride
	for n := range modes {
		for imbalance(low)*imbalance(low+stride) > 0 {
			low += stride
		}
		modes[n] = p.mode(bisect(imbalance, low, low+stride))
		low += stride
	}
	return modes
}

func (p pipe) mode(waveNumber float64) mode {
	bore, slope := p.shape(waveNumber, p.inner)
	outer, _ := p.shape(waveNumber, p.outer)
	// These are ∫ shape r dr and ∫ shape² r dr through the wall.
	integral := p.inner * slope / waveNumber
	norm := (p.outer*p.outer*outer*outer - p.inner*p.inner*(bore*bore+slope*slope)) / 2
	share := integral / norm
	return mode{
		rate:  diffusivity * waveNumber * waveNumber,
		bore:  share * bore,
		mean:  share * integral * 2 / (p.outer*p.outer - p.inner*p.inner),
		outer: share * outer,
	}
}

// bisect finds where a function changes its sign between two values.
func bisect(f func(float64) float64, low, high float64) float64 {
	positive := f(low) > 0
	for range 50 {
		middle := (low + high) / 2
		if (f(middle) > 0) == positive {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}
