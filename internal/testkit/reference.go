package testkit

import "math"

// ASTMCount is the three-point rainflow count of ASTM E1049, as counts by range.
// It shares neither code nor algorithm with the four-point counter under test.
func ASTMCount(signal []float64) map[float64]float64 {
	var peaks []float64
	for _, x := range signal {
		switch n := len(peaks); {
		case n > 0 && x == peaks[n-1]:
		case n > 1 && (x-peaks[n-1])*(peaks[n-1]-peaks[n-2]) > 0:
			peaks[n-1] = x
		default:
			peaks = append(peaks, x)
		}
	}
	counts := map[float64]float64{}
	var stack []float64
	for _, peak := range peaks {
		stack = append(stack, peak)
		for n := len(stack); n >= 3; n = len(stack) {
			latest := math.Abs(stack[n-1] - stack[n-2])
			previous := math.Abs(stack[n-2] - stack[n-3])
			if latest < previous {
				break
			}
			if n == 3 { // the previous range holds the starting point
				counts[previous] += 0.5
				stack = stack[1:]
			} else {
				counts[previous]++
				stack = append(stack[:n-3], peak)
			}
		}
	}
	for i := 1; i < len(stack); i++ {
		counts[math.Abs(stack[i]-stack[i-1])] += 0.5
	}
	return counts
}

// SlopeLife solves Δε = a N^−0.12 + b N^−0.6 for N by bisection.
func SlopeLife(a, b, strainRange float64) float64 {
	low := -20.0
	high := 100.0
	for range 200 {
		if middle := (low + high) / 2; a*math.Pow(10, -0.12*middle)+b*math.Pow(10, -0.6*middle) > strainRange {
			low = middle
		} else {
			high = middle
		}
	}
	return math.Pow(10, low)
}
