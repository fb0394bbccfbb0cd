package strainrecon

import (
	"cmp"
	"math"
)

// Load names one of the nominal loads on a section of pipe.
type Load int

// The loads. Each is a stress divided by Young's modulus, so that gauges alone need no modulus.
const (
	Pressure       Load = iota // above the atmosphere, with closed ends
	Thermal                    // equibiaxial, from the gradient through the wall: see [ThermalLoad]
	Stratification             // axial, from differences around the section: see [Ring]
	Axial                      // this and the following are stresses on the outer face
	Hoop                       // beyond what pressure and temperature explain
	Torsion
	Bending0  // its peak tension lies at 0° around the section
	Bending90 // and this one's at 90°
	loadCount
)

// Loads holds a value for each [Load].
type Loads [loadCount]float64

// Stress is a stress state in the pipe's axes. It is in MPa, or divided by Young's modulus where a field or function
// says so. A [Transfer] is linear, so it gives a Stress in the unit of its [Loads].
type Stress struct{ Axial, Hoop, Shear, Radial float64 }

// Mises is the equivalent stress.
func (s Stress) Mises() float64 {
	a := s.Axial - s.Hoop
	b := s.Hoop - s.Radial
	c := s.Radial - s.Axial
	return math.Sqrt((a*a+b*b+c*c)/2 + 3*s.Shear*s.Shear)
}

// Plus adds a multiple of another stress.
func (s Stress) Plus(factor float64, o Stress) Stress {
	return Stress{
		Axial:  s.Axial + factor*o.Axial,
		Hoop:   s.Hoop + factor*o.Hoop,
		Shear:  s.Shear + factor*o.Shear,
		Radial: s.Radial + factor*o.Radial,
	}
}

// Strain applies Hooke's law to a stress that has been divided by Young's modulus.
func (s Stress) Strain(poisson float64) Strain {
	return Strain{
		Axial:  s.Axial - poisson*(s.Hoop+s.Radial),
		Hoop:   s.Hoop - poisson*(s.Axial+s.Radial),
		Shear:  2 * (1 + poisson) * s.Shear,
		Radial: s.Radial - poisson*(s.Axial+s.Hoop),
	}
}

// ThermalLoad is the [Thermal] load on a face, ∫α dT/(1 − ν) from the face's
// temperature to the wall's mean, with α the instantaneous expansion. Even heating gives none.
func ThermalLoad(expansion Property, poisson, face, mean float64) float64 {
	return expansion.Integral(face, mean) / (1 - poisson)
}

// Transfer is the stress at a hot spot for a unit of each [Load].
type Transfer [loadCount]Stress

// Stress superposes the loads.
func (t *Transfer) Stress(loads *Loads) (s Stress) {
	for i, load := range loads {
		if load != 0 { // most loads are zero at any one point
			s = s.Plus(load, t[i])
		}
	}
	return s
}

// Indices carry nominal stresses to a weld, crotch or hole. Each is 1 on a plain pipe. One that
// is left at zero never removes its load: Torsion is then the same as Moment, and the others are 1.
type Indices struct {
	Pressure, Thermal, Torsion float64
	Moment                     float64 // also for axial force, stratification and unexplained hoop stress
}

func (i Indices) of(load Load) float64 {
	switch load {
	case Pressure:
		return cmp.Or(i.Pressure, 1)
	case Thermal:
		return cmp.Or(i.Thermal, 1)
	case Torsion:
		return cmp.Or(i.Torsion, i.Moment, 1)
	}
	return cmp.Or(i.Moment, 1)
}

// Scaled applies stress indices. The radial stress is the pressure on the face, which no shape changes.
func (t Transfer) Scaled(indices Indices) Transfer {
	for load, s := range t {
		index := indices.of(Load(load))
		t[load] = Stress{index * s.Axial, index * s.Hoop, index * s.Shear, s.Radial}
	}
	return t
}

// outerFace is the Transfer of all but pressure, at an angle around the section.
func outerFace(position float64) Transfer {
	sin, cos := math.Sincos(position * math.Pi / 180)
	return Transfer{
		Thermal:        {Axial: 1, Hoop: 1},
		Stratification: {Axial: 1},
		Axial:          {Axial: 1},
		Hoop:           {Hoop: 1},
		Torsion:        {Shear: 1},
		Bending0:       {Axial: cos},
		Bending90:      {Axial: sin},
	}
}
