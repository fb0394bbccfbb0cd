package damage

// NotchMethod is how a nominal strain range becomes the one that is rated (Morishita 2016, ch. 7).
type NotchMethod int

const (
	// Concentrated is Kt Δε (eq. 7.4).
	Concentrated NotchMethod = iota
	// Neuber is the loop whose ΔσΔε is Kt² times the nominal one (eq. 7.3).
	Neuber
	// ProfileMean is the mean of an FE strain profile, down to the fatigue limit (eq. 7.6).
	ProfileMean
	// PeakOverKt is the FE strain at the root, divided by Kt (eq. 7.9).
	PeakOverKt
)

// Notch is a notch treatment. Scaling one FE result in proportion to every
// other load is our own, as is never going below the nominal range.
type Notch struct {
	Method NotchMethod
	// Profile starts at the root and goes inwards. PeakOverKt uses its first row only.
	Profile []ProfileRow
	// FatigueLimit is the strain amplitude ε_w.
	FatigueLimit float64
}

// ProfileRow is the Mises strain at a depth, as a multiple of the nominal strain.
type ProfileRow struct{ Depth, Ratio float64 }

// local is the strain range that is rated, for a nominal one.
func (n *Notch) local(nominal, kt, temperature float64, material *Material) float64 {
	switch n.Method {
	case Neuber:
		cyclic := material.Cyclic()
		return cyclic.Neuber(kt*kt*nominal*cyclic.StressRange(nominal, temperature), temperature)
	case ProfileMean:
		return nominal * max(1, n.meanRatio(2*n.FatigueLimit/nominal))
	case PeakOverKt:
		return nominal * max(1, n.Profile[0].Ratio/kt)
	}
	return kt * nominal
}

// meanRatio averages the profile from the root to where it falls to a limit, or to its end.
func (n *Notch) meanRatio(limit float64) float64 {
	var area, depth float64
	for i := 1; i < len(n.Profile) && n.Profile[i-1].Ratio > limit; i++ {
		from, to := n.Profile[i-1], n.Profile[i]
		width := to.Depth - from.Depth
		if to.Ratio < limit {
			width = width * (from.Ratio - limit) / (from.Ratio - to.Ratio)
			to.Ratio = limit
		}
		area += width * (from.Ratio + to.Ratio) / 2
		depth += width
	}
	if depth == 0 {
		return n.Profile[0].Ratio
	}
	return area / depth
}
