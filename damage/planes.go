package damage

import (
	"math"

	"github.com/pipewarden/pipewarden/strainrecon"
)

// Plane is a plane through a surface point, and a direction of slip in it. Angles are in degrees.
type Plane struct {
	Angle       float64 `json:"angle"`       // of its normal from the pipe axis, seen from outside
	Inclination float64 `json:"inclination"` // to the surface: 90 cuts straight into the wall
	Slip        float64 `json:"slip"`        // 0 along the surface, 90 into the wall

	shear, normal [4]float64 // weights of a tensor's xx, yy, xy and zz
}

// planes are searched for the critical one: those square to the surface every 5°, and inclined ones every 10°.
// The largest shear lies on a plane square to the surface or at 45° to it, but the normal stress can make one
// between them critical. Their order is part of the stored format.
var planes = func() (all []Plane) {
	for angle := 0.0; angle < 180; angle += 5 {
		all = append(all, newPlane(angle, 90, 0))
	}
	for _, inclination := range []float64{45, 50, 65} {
		for angle := 0.0; angle < 180; angle += 10 {
			for slip := 0.0; slip < 180; slip += 45 {
				all = append(all, newPlane(angle, inclination, slip))
			}
		}
	}
	return all
}()

func newPlane(angle, inclination, slip float64) Plane {
	sinAngle, cosAngle := math.Sincos(angle * math.Pi / 180)
	sinTilt, cosTilt := math.Sincos(inclination * math.Pi / 180)
	sinSlip, cosSlip := math.Sincos(slip * math.Pi / 180)
	// n is the plane's normal and s the direction of slip, in the pipe's axes.
	n := [3]float64{sinTilt * cosAngle, sinTilt * sinAngle, cosTilt}
	s := [3]float64{
		-cosSlip*sinAngle + sinSlip*cosTilt*cosAngle,
		cosSlip*cosAngle + sinSlip*cosTilt*sinAngle,
		-sinSlip * sinTilt,
	}
	return Plane{
		Angle:       angle,
		Inclination: inclination,
		Slip:        slip,
		shear:       [4]float64{2 * n[0] * s[0], 2 * n[1] * s[1], n[0]*s[1] + n[1]*s[0], 2 * n[2] * s[2]},
		normal:      [4]float64{n[0] * n[0], n[1] * n[1], 2 * n[0] * n[1], n[2] * n[2]},
	}
}

// resolve returns the engineering shear strain and the normal stress on the plane.
func (p *Plane) resolve(e strainrecon.Strain, s strainrecon.Stress) (shear, normal float64) {
	shear = p.shear[0]*e.Axial + p.shear[1]*e.Hoop + p.shear[2]*e.Shear + p.shear[3]*e.Radial
	normal = p.normal[0]*s.Axial + p.normal[1]*s.Hoop + p.normal[2]*s.Shear + p.normal[3]*s.Radial
	return shear, normal
}
