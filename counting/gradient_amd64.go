//go:build !purego

package counting

import "golang.org/x/sys/cpu"

// gradient is [portableGradient], to round-off. On a rosette in white noise, the whole
// engine took 610 ns a sample with the vector instructions and 1170 ns without.
func (l *polyline) gradient(u Vector) Vector {
	if !cpu.X86.HasAVX2 || !cpu.X86.HasFMA {
		return portableGradient(l.bundles, u)
	}
	var sums [3][lanes]float64
	gradientAVX2(l.bundles, u.X, u.Y, u.Z, heightBias, &sums)
	total := func(s *[lanes]float64) float64 { return s[0] + s[1] + s[2] + s[3] }
	return Vector{total(&sums[0]), total(&sums[1]), total(&sums[2])}
}

// gradientAVX2 sums each lane apart, over one bundle or more.
//
//go:noescape
func gradientAVX2(bundles []bundle, x, y, z, tiny float64, sums *[3][lanes]float64)
