package ingest

import "math"

// These thresholds are our own.
const (
	// statsMemory is the number of samples over which a channel's statistics decay.
	statsMemory = 50
	// minStatsCount is how many samples it takes before the statistics are used.
	minStatsCount = 16
	// outlierFactor is how many times the channel's roughness a residual must exceed to be an outlier.
	outlierFactor = 5
	// roundingResidual is in steps of a value's last digit. Rounding alone gives a smooth load residuals of two.
	roundingResidual = 2.5
	// roundOff is the share of a value below which a residual comes from our own arithmetic.
	roundOff = 1e-9
	// negligible is where a decaying statistic is set to zero. It would otherwise become subnormal, which is slow.
	negligible = 1e-100
)

// signalStats are the running statistics of a channel, against which its next sample is judged.
// A residual is a sample's distance from the line through the two before it, in the channel's values.
type signalStats struct {
	count        int
	hasSlope     bool    // false at the start, and after a gap
	slope        float64 // between the last two samples, per nanosecond
	lastResidual float64
	roughness    float64 // the largest recent residual, decaying
	resolution   float64 // the smallest residual so far, which on rounded values is their step; zero for none
	// reversalShare is the share of residuals that changed sign: near 0.7 for noise, and near 0 for a smooth load.
	reversalShare float64
	// repeatShare is the share of samples that equalled the one before.
	repeatShare float64
}

// residual is how far next lies from the line that goes through last with the channel's slope.
func (s *signalStats) residual(last, next *sample) float64 {
	return next.value - last.value - s.slope*float64(next.time-last.time)
}

// outlierThreshold is the size of residual above which a sample may be a spike or a jump.
func (s *signalStats) outlierThreshold(floor float64) float64 {
	return max(floor, outlierFactor*s.roughness)
}

// canPredict reports whether a residual means anything yet.
func (s *signalStats) canPredict() bool { return s.count >= minStatsCount && s.hasSlope }

// seldomRepeats reports whether fewer than half of the channel's samples equal the one before.
func (s *signalStats) seldomRepeats() bool { return s.count >= minStatsCount && s.repeatShare < 0.5 }

// isNoisy reports whether the channel's last digits are noise, so that it varies even under a steady load.
func (s *signalStats) isNoisy() bool {
	return s.reversalShare > 0.5 && s.roughness > roundingResidual*s.resolution
}

// add takes a sample that follows the last one without a gap.
func (s *signalStats) add(last, next *sample) {
	s.count++
	weight := 1.0 / statsMemory
	if s.count < statsMemory {
		weight = 1 / float64(s.count)
	}
	s.repeatShare = movingShare(s.repeatShare, weight, next.value == last.value)
	if s.hasSlope {
		residual := s.residual(last, next)
		size := math.Abs(residual)
		noise := roundOff * math.Abs(next.value)
		reversed := residual*s.lastResidual < -noise*noise
		s.reversalShare = movingShare(s.reversalShare, weight, reversed)
		s.roughness = zeroIfNegligible(max(size, s.roughness*(1-1.0/statsMemory)))
		if (size < s.resolution || s.resolution == 0) && size > noise {
			s.resolution = size
		}
		s.lastResidual = residual
	}
	s.slope = (next.value - last.value) / float64(next.time-last.time)
	s.hasSlope = true
}

// movingShare updates the exponential moving average of how often something happens.
func movingShare(share, weight float64, happened bool) float64 {
	// With an integer the compiler needs no branch, which in noise could not be predicted.
	var outcome int
	if happened {
		outcome = 1
	}
	return zeroIfNegligible(share + weight*(float64(outcome)-share))
}

func zeroIfNegligible(x float64) float64 {
	if x < negligible {
		return 0
	}
	return x
}
