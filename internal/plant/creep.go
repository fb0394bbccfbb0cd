package plant

import (
	"github.com/pipewarden/pipewarden/damage"
)

// Envelope returns the creep-fatigue envelope of a point's governing model.
func Envelope(point *Point) damage.Envelope {
	return point.Models[0].Envelope(&point.Material.Material)
}

// AssessesCreep reports whether any of a point's creep is counted.
func AssessesCreep(point *Point) bool {
	return ReferenceObstacle(point) == "" || LocalCreep(point, &point.Models[0])
}

// ReferenceObstacle says why the creep of a point's reference stress cannot be assessed, or "" if it can.
func ReferenceObstacle(point *Point) string {
	switch {
	case !point.HasTemperature():
		return "the point has no temperature"
	case point.Material.Rupture == nil:
		return "the material " + point.Material.Name + " has no creep law"
	case !point.IsLoaded():
		return "the point has no pressure or sustained stress"
	}
	return ""
}

// LocalCreep reports whether a model assesses the creep of the point's own strain history.
func LocalCreep(point *Point, model *Model) bool {
	if len(point.Spots) == 0 {
		return false
	}
	return model.Creep == damage.FrequencyModified || model.LocalCreep(&point.Material.Material, point.Site)
}
