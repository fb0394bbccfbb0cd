package damage

import (
	"fmt"

	"github.com/pipewarden/pipewarden/strainrecon"
)

// Sample is a spot at one time, before any concentration. Make one with [SampleFromStress] or [SampleFromStrain].
type Sample struct {
	Time int64 // Unix nanoseconds
	// Elastic is the stress that Hooke's law gives, divided by Young's modulus.
	// Despite its type it is not in MPa: 200 MPa in a steel is about 0.001.
	Elastic strainrecon.Stress
	// Temperature, in °C, is the one at which cycles are rated. It may be NaN or +Inf, as in [counting.Point].
	Temperature float64
	// Metal, in °C, is the one at which the local stress and its creep are found. It is NaN if there is no estimate.
	Metal float64
	// Reference is the reference stress, in MPa. [Account.Crept] leaves out
	// its time fraction, which the caller sums in a [CreepIntegral].
	Reference float64
	// Primary is the stress, in MPa, that an outside load keeps up, and that therefore cannot relax.
	Primary strainrecon.Stress
	// AfterGap is true if the time since the previous sample was not monitored.
	AfterGap bool
	// Gap says how such a time is charged. If it is nil, the worse of its two ends is, with no relaxation.
	Gap *Gap
	// Passing is the part of Elastic that cannot last, such as a thermal stress through the wall. No gap is charged
	// for it. Passed is true if it is long over, and is kept in Elastic only so that its end makes no cycle.
	Passing strainrecon.Stress
	Passed  bool
	// Age is a time, in hours, for which the local stress then relaxes at no charge. It stands for earlier service.
	Age float64
}

// SampleFromStress makes a Sample from a stress that was calculated elastically. The time is in Unix nanoseconds, the
// stress and Young's modulus are in MPa, and the temperature is in °C or NaN. It refuses values that can only be in
// other units.
func SampleFromStress(at int64, stress strainrecon.Stress, modulus, temperature float64) (Sample, error) {
	const leastModulus, mostModulus = 1e3, 1e7 // MPa; a metal's lies outside them in GPa and in Pa
	if !(modulus >= leastModulus && modulus <= mostModulus) {
		return Sample{}, fmt.Errorf("a modulus of %g is not in MPa, in which a steel's is about 200000", modulus)
	}
	elastic := strainrecon.Stress{}.Plus(1/modulus, stress)
	if !smallerThan(1, &elastic) {
		return Sample{}, fmt.Errorf("the stress %+v is not in MPa: it must lie below the modulus, %g", stress, modulus)
	}
	return Sample{Time: at, Elastic: elastic, Temperature: temperature, Metal: temperature}, nil
}

// SampleFromStrain makes a Sample from the mechanical strain of a free surface, such as a rosette gives. It does not
// use the radial strain, which follows from the others. A hoop strain of zero means that the surface cannot contract:
// in push-pull it is −poisson times the axial strain.
//
// The time is in Unix nanoseconds, and the temperature is in °C or NaN. It refuses a strain that cannot be a fraction.
func SampleFromStrain(at int64, strain strainrecon.Strain, poisson, temperature float64) (Sample, error) {
	if !(poisson >= 0 && poisson <= 0.5) {
		return Sample{}, fmt.Errorf("a Poisson's ratio of %g is not from 0 to 0.5", poisson)
	}
	elastic := strainrecon.Stress{ // Hooke's law in plane stress
		Axial: (strain.Axial + poisson*strain.Hoop) / (1 - poisson*poisson),
		Hoop:  (strain.Hoop + poisson*strain.Axial) / (1 - poisson*poisson),
		Shear: strain.Shear / (2 * (1 + poisson)),
	}
	if !smallerThan(1, &elastic) {
		return Sample{}, fmt.Errorf("the strain %+v is not a fraction, in which 1000 microstrain is 0.001", strain)
	}
	return Sample{Time: at, Elastic: elastic, Temperature: temperature, Metal: temperature}, nil
}

// smallerThan reports whether the root of the sum of a stress's squares is below a limit. It is false for NaN.
func smallerThan(limit float64, s *strainrecon.Stress) bool {
	return s.Axial*s.Axial+s.Hoop*s.Hoop+s.Radial*s.Radial+s.Shear*s.Shear < limit*limit
}
