package plant

import "github.com/pipewarden/pipewarden/damage"

// Model is a named choice of damage models.
type Model struct {
	damage.Model
	Name string
}

// NotchName is the notch treatment's name in the configuration.
func (m *Model) NotchName() string { return NotchNames()[m.Notch.Method] }

// NotchNames lists the names of the notch treatments, in the order of [damage.NotchMethod].
func NotchNames() []string { return []string{"kt", "neuber", "profile-mean", "peak-over-kt"} }
