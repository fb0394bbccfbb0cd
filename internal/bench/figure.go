package main

import (
	"fmt"
	"strconv"
)

// figure is one line of the table.
type figure struct {
	what  string
	value float64
	unit  string
	// These are the target. A figure with neither is for information.
	atLeast, atMost float64
	note            string
}

// ratio is the unit of a figure that is a multiple of its reference.
const ratio = "×"

const lineLayout = "%-9s %-44s %12s %14s  %-6s %s\n"

func printHeading() { fmt.Printf(lineLayout, "row", "what", "measured", "target", "", "") }

func (f figure) print(row string) {
	var target, outcome string
	switch {
	case f.atLeast > 0:
		target = "≥ " + f.format(f.atLeast)
		outcome = verdict(f.value >= f.atLeast)
	case f.atMost > 0:
		target = "≤ " + f.format(f.atMost)
		outcome = verdict(f.value <= f.atMost)
	}
	fmt.Printf(lineLayout, row, f.what, f.format(f.value), target, outcome, f.note)
}

func verdict(met bool) string {
	if met {
		return "met"
	}
	return "MISSED"
}

// format writes a value in the figure's unit. A small ratio is written as a fraction, such as 1/20.
func (f figure) format(value float64) string {
	if f.unit == ratio && value < 0.5 {
		return "1/" + threeDigits(1/value) + " " + f.unit
	}
	return threeDigits(value) + " " + f.unit
}

// threeDigits rounds to three significant digits, but writes a larger number out whole.
func threeDigits(value float64) string {
	if value >= 100 {
		return strconv.FormatFloat(value, 'f', 0, 64)
	}
	return strconv.FormatFloat(value, 'g', 3, 64)
}
