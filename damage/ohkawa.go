package damage

import (
	"math"
	"math/cmplx"

	"github.com/pipewarden/pipewarden/counting"
)

// OhkawaConstants are those of the criteria of Ohkawa et al. 1991.
type OhkawaConstants struct {
	Ratio            float64 // k: the fatigue strength in push-pull over that in torsion
	Lee, ModifiedLee float64 // β of eq. 7 and of eq. 8
	// Peak and Amplitude are the slope n of eq. 13, in Brown-Miller's two forms.
	Peak, Amplitude float64
}

// PublishedOhkawa takes k from the user, and the rest from the paper's low-carbon steel at room temperature.
func PublishedOhkawa(ratio float64) OhkawaConstants {
	return OhkawaConstants{Ratio: ratio, Lee: 0.67, ModifiedLee: 0.93, Peak: 5.70, Amplitude: -9.30}
}

// Equivalent is a criterion's stress amplitude for σ sin ωt with τ sin(ωt − φ), φ in radians.
func (o OhkawaConstants) Equivalent(criterion Criterion, sigma, tau, phi float64) float64 {
	// largest is the most that √(σ² + k²τ²) reaches over a cycle (eq. 2, 3 and 5).
	largest := func(k float64) float64 {
		a, b := sigma*sigma, k*k*tau*tau
		return math.Sqrt((a + b + cmplx.Abs(complex(a, 0)+cmplx.Rect(b, 2*phi))) / 2)
	}
	lee := func(shift float64) float64 { // eq. 6
		power := 2 * (1 + shift)
		return math.Pow(math.Pow(sigma, power)+math.Pow(o.Ratio*tau, power), 1/power)
	}
	switch criterion {
	case Tresca:
		return largest(2)
	case Rankine:
		return rankine(sigma, tau, phi)
	case Gough:
		return largest(o.Ratio)
	case Lee:
		return lee(o.Lee * math.Abs(math.Sin(phi)))
	case ModifiedLee:
		return lee(o.ModifiedLee * (1 - math.Abs(math.Cos(phi))))
	case BrownMillerPeak, BrownMillerAmplitude:
		return o.brownMiller(criterion == BrownMillerPeak, sigma, tau, phi)
	}
	return largest(math.Sqrt(3))
}

// rankine is the largest principal stress over a cycle (eq. 4): the largest amplitude of normal stress on any plane.
func rankine(sigma, tau, phi float64) float64 {
	best := 0.0
	centre := 0.0
	for step := math.Pi / 32; step > 1e-6; step /= 16 {
		around := centre
		for i := -16.0; i <= 16; i++ {
			if normal, _ := onPlane(around+i*step, sigma, tau, phi); cmplx.Abs(normal) > best {
				best = cmplx.Abs(normal)
				centre = around + i*step
			}
		}
	}
	return best
}

// onPlane gives the normal and the shear stress on a plane as complex amplitudes (eq. 9).
func onPlane(theta, sigma, tau, phi float64) (normal, shear complex128) {
	sin, cos := math.Sincos(2 * theta)
	return complex(sigma*(1+cos)/2, 0) + cmplx.Rect(tau*sin, -phi), complex(-sigma*sin/2, 0) + cmplx.Rect(tau*cos, -phi)
}

// brownMiller is eq. 10 to 14. Of the two planes of largest shear it takes the one that gives more.
func (o OhkawaConstants) brownMiller(atPeak bool, sigma, tau, phi float64) (equivalent float64) {
	if sigma == 0 && tau == 0 {
		return 0
	}
	m := sigma / math.Hypot(sigma, 2*tau)
	n := o.Amplitude
	if atPeak {
		n = o.Peak
	}
	theta := math.Atan2(-sigma*tau*math.Cos(phi), tau*tau-sigma*sigma/4) / 4
	for _, plane := range []float64{theta, theta + math.Pi/2} {
		normal, shear := onPlane(plane, sigma, tau, phi)
		stress := cmplx.Abs(normal)
		if atPeak {
			stress = math.Abs(real(normal*cmplx.Conj(shear))) / cmplx.Abs(shear)
		}
		h := (stress - n*cmplx.Abs(shear)) / (m - n)
		equivalent = max(equivalent, h*math.Sqrt(o.Ratio*o.Ratio+(4-o.Ratio*o.Ratio)*m*m))
	}
	return equivalent
}

// factors turn a range on each axis of a frame into the criterion's. This is our own: the
// block is read as the sinusoid with its covariance, in which σ is the mix of axial and hoop
// stress that varies most. Axes II and III get at least what their own direction would in phase.
func (o OhkawaConstants) factors(criterion Criterion, frame *counting.Frame) (factors [3]float64) {
	c := &frame.Covariance
	sin, cos := math.Sincos(math.Atan2(2*c[0].Z, c[0].X-c[2].Z) / 2)
	normal := cos*cos*c[0].X + 2*sin*cos*c[0].Z + sin*sin*c[2].Z
	mixed := cos*c[0].Y + sin*c[2].Y
	var phi float64
	if normal*c[1].Y > 0 {
		phi = math.Acos(min(1, math.Abs(mixed)/math.Sqrt(normal*c[1].Y)))
	}
	sigma, tau := math.Sqrt(max(normal, 0)), math.Sqrt(max(c[1].Y, 0)/3)
	block := o.Equivalent(criterion, sigma, tau, phi) / o.Equivalent(MisesStress, sigma, tau, phi)
	for i, axis := range frame.Axes {
		factors[i] = o.Equivalent(criterion, math.Hypot(axis.X, axis.Z), math.Abs(axis.Y)/math.Sqrt(3), 0)
		if block > 0 && (i == 0 || block > factors[i]) {
			factors[i] = block
		}
	}
	return factors
}
