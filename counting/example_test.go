package counting_test

import (
	"fmt"
	"log"
	"math"

	"github.com/pipewarden/pipewarden/counting"
)

// The worked example of ASTM E1049, along one direction. Nothing is booked in so
// short a record, so all its cycles are still open.
func Example() {
	counter, err := counting.NewCounter(counting.Options{Gate: 20e-6})
	if err != nil {
		log.Fatal(err)
	}
	var blocks []counting.Block
	for second, load := range []float64{-2, 1, -3, 5, -1, 3, -4, 4, -2} {
		booked, err := counter.Add(counting.Point{
			Time:        int64(second) * 1e9,
			Strain:      counting.Vector{X: load * 100e-6},
			Temperature: 20,
		})
		if err != nil {
			log.Fatal(err)
		}
		blocks = append(blocks, booked...)
	}
	for _, block := range append(blocks, counter.Open()...) {
		for _, cycle := range block.Cycles {
			fmt.Printf("%.1f × %.0f µε\n", cycle.Count, cycle.Range*1e6)
		}
	}
	// Unordered output:
	// 0.5 × 300 µε
	// 0.5 × 400 µε
	// 1.0 × 400 µε
	// 0.5 × 600 µε
	// 0.5 × 800 µε
	// 0.5 × 800 µε
	// 0.5 × 900 µε
}

// Tension and torsion 90° out of phase draw a circle, whose non-proportionality is 1.
func ExampleFrame() {
	counter, err := counting.NewCounter(counting.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for degree := range 361 {
		sin, cos := math.Sincos(float64(degree) * math.Pi / 180)
		point := counting.Point{Time: int64(degree), Strain: counting.Vector{X: 0.002 * cos, Y: 0.002 * sin}}
		if _, err := counter.Add(point); err != nil {
			log.Fatal(err)
		}
	}
	fmt.Printf("f_NP = %.2f\n", counter.Open()[0].Frame.FNP)
	// Output: f_NP = 1.00
}
