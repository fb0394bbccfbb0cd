package plant

import (
	"github.com/pipewarden/pipewarden/damage"
)

// Envelope is that of a point's governing model.
func Envelope(settings *Point) damage.Envelope {
	return settings.Models[0].Envelope(&settings.Material.Material)
}

// AssessesCreep reports whether any of a point's creep is counted.
func AssessesCreep(settings *Point) bool {
	return ReferenceObstacle(settings) == "" || LocalCreep(settings, &settings.Models[0])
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
	return len(point.Spots) > 0 && (model.Creep == damage.FrequencyModified || model.LocalCreep(&point.Material.Material, point.Site))
}
