package result

import "github.com/pipewarden/pipewarden/counting"

// Part is all that one origin's count of a point knows, beyond what it has booked before.
type Part struct {
	Result Result
	// Latest holds what is still open, and what only a preview has booked.
	Latest Booking
	Spans  []Span // with their settings, which those of Result leave out
	Matrix Matrix
	Trace  []Bin
	Path   *counting.Drawing // nil if fatigue is not assessed
}
