package plantyear

import "math"

const (
	headerPoint = "ligament"
	teePoint    = "weld"

	rosetteShare = 0.3 // of the years; the others have one gauge along the tee
)

// The steel is synthetic: its constants are no real steel's, and are chosen so that both fatigue and creep matter.
const (
	modulus      = 180e3 // MPa
	poisson      = 0.3
	expansion    = 13e-6 // per K
	diffusivity  = 5.5   // mm²/s
	conductivity = 30.0  // W/(m K)
	film         = 2500  // W/(m² K)

	creepThreshold = 370 // °C
	// The rupture time in hours is given by log10 t = (ruptureIntercept + ruptureSlope log10 σ)/T − ruptureConstant.
	ruptureIntercept = 28840
	ruptureSlope     = -4500
	ruptureConstant  = 20
)

var (
	headerPipe = pipe{inner: 123, outer: 178}
	teePipe    = pipe{inner: 82, outer: 110}

	parentCurve = fatigueCurve{elastic: 0.004, plastic: 0.14}
	weldCurve   = fatigueCurve{elastic: 0.0025, plastic: 0.06}
)

// Each hot spot is an edge, with one stress along it. So its path is proportional whatever the loads do, and a plain
// rainflow count is the right one. These factors give that stress for 1 MPa of each load.
const (
	holePressure = 8.5
	holeThermal  = 2

	weldPressure = 2.5
	weldThermal  = 1.5
	weldAxial    = 1.5
	weldHoop     = 0.3 // the true loads have no hoop stress beyond pressure and temperature
	weldTorsion  = 0.5

	holeDiameter = 30.0 // mm
	holePitch    = 110.0
)

// thermalStress is the equibiaxial stress on a face, in MPa.
func thermalStress(face, mean float64) float64 {
	return modulus * expansion * (mean - face) / (1 - poisson)
}

// referenceStress is the Mises stress of a closed pipe at its limit load, for 1 MPa of pressure.
func (p pipe) referenceStress() float64 { return math.Sqrt(3) / 2 / math.Log(p.outer/p.inner) }

// holeStress is the Mises stress, with its sign, at the edge of a hole in the header's bore. The pressure acts on
// both faces of that edge, which adds it once more.
func (y *Year) holeStress(i int) float64 {
	return (holePressure+1)*y.duty.pressure[i] + holeThermal*thermalStress(y.header.bore[i], y.header.mean[i])
}

// pipework is the stress that restrained expansion puts on the tee's outer face, in MPa.
// The line was pulled cold, so that little is left when it is hot. One gauge cannot see torsion, so only a tee with a
// rosette has any.
func (y *Year) pipework(i int) (axial, shear float64) {
	axial = 0.25*y.tee.mean[i] - 122
	if len(y.gaugeAngles) > 1 {
		shear = 0.2 * axial
	}
	return axial, shear
}

// weldStress is that across the toe of the tee's weld, on the outer face.
func (y *Year) weldStress(i int) float64 {
	axial, shear := y.pipework(i)
	thermal := thermalStress(y.tee.outer[i], y.tee.mean[i])
	return weldPressure*y.duty.pressure[i] + weldThermal*thermal + weldAxial*axial + weldTorsion*shear
}

// gaugeStrain gives the microstrain at each step, at an angle from the axis of the tee's plain pipe.
func (y *Year) gaugeStrain(degrees float64) func(i int) float64 {
	sin, cos := math.Sincos(degrees * math.Pi / 180)
	lame := teePipe.inner * teePipe.inner / (teePipe.outer*teePipe.outer - teePipe.inner*teePipe.inner)
	return func(i int) float64 {
		axial, shear := y.pipework(i)
		thermal := thermalStress(y.tee.outer[i], y.tee.mean[i])
		axial += lame*y.duty.pressure[i] + thermal
		hoop := 2*lame*y.duty.pressure[i] + thermal
		along := (axial-poisson*hoop)*cos*cos + (hoop-poisson*axial)*sin*sin + 2*(1+poisson)*shear*sin*cos
		return along / modulus * 1e6
	}
}
