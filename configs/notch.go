package configs

import (
	"cmp"
	"slices"

	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/text/delimited"
	"github.com/pipewarden/pipewarden/internal/text/units"
)

// readNotch reads a section, or a method's name alone.
func readNotch(n node) damage.Notch {
	method := n
	if n.isMapping() {
		n.only("method", "file", "peak_strain", "nominal_strain", "fatigue_limit")
		method = n.field("method")
		method.required()
	}
	notch := damage.Notch{Method: damage.NotchMethod(method.choiceIndex(plant.NotchNames()...))}
	if notch.Method != damage.ProfileMean && notch.Method != damage.PeakOverKt {
		n.forbid("profile-mean or peak-over-kt", "file", "peak_strain", "nominal_strain")
		return notch
	}
	nominal := n.field("nominal_strain").between(units.Strain, "10 microstrain", "5 %")
	if n.allowIf(notch.Method == damage.ProfileMean, "profile-mean", "fatigue_limit") {
		notch.FatigueLimit = n.field("fatigue_limit").between(units.Strain, "10 microstrain", "2 %")
	}
	file := n.field("file")
	if n.allowIf(notch.Method == damage.PeakOverKt && !file.given(), "peak-over-kt without a file", "peak_strain") {
		peak := n.field("peak_strain").between(units.Strain, "10 microstrain", "50 %")
		notch.Profile = []damage.ProfileRow{{Ratio: peak / nominal}}
	} else if file.required() {
		var err error
		notch.Profile, err = readProfile(file.filePath(), nominal)
		file.check(err)
		file.expect(len(notch.Profile) >= 2, "needs two or more rows")
	}
	if !n.faulty() {
		atRoot := notch.Profile[0].Ratio
		n.expect(atRoot >= 1 && atRoot <= largestIndex,
			"the strain at the root is %.3g times the nominal one; it must be 1 to %d times", atRoot, largestIndex)
	}
	return notch
}

// readProfile reads a table of strain by depth, and gives it from the root inwards as multiples of the nominal strain.
func readProfile(path string, nominal float64) ([]damage.ProfileRow, error) {
	table, err := delimited.ReadTable(path, "depth", "strain")
	if err != nil {
		return nil, err
	}
	var profile []damage.ProfileRow
	for _, row := range table.Rows {
		depth, err := row.Quantity("depth", units.Length, "mm") // Only ratios of depths matter.
		if err != nil {
			return nil, err
		}
		strain, err := row.Quantity("strain", units.Strain, "strain")
		if err != nil {
			return nil, err
		}
		repeated := len(profile) > 0 && profile[len(profile)-1].Depth == depth
		if depth < 0 || strain < 0 || repeated {
			return nil, row.Errorf("each depth must be given once, and neither it nor the strain may be negative")
		}
		profile = append(profile, damage.ProfileRow{Depth: depth, Ratio: strain / nominal})
	}
	slices.SortStableFunc(profile, func(a, b damage.ProfileRow) int { return cmp.Compare(a.Depth, b.Depth) })
	return profile, nil
}
