package chart

import (
	"fmt"
	"image/color"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Formats are the endings of the files that can be written.
var Formats = []string{".svg", ".png", ".pdf"}

// Series differ in shape as well as in colour, which is from Okabe and Ito's palette for poor colour vision.
var (
	colours = []color.RGBA{{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255}}
	glyphs  = []draw.GlyphDrawer{draw.RingGlyph{}, draw.CrossGlyph{}, draw.TriangleGlyph{}, draw.SquareGlyph{}}
)

// Lives is a plot of predicted against measured life.
type Lives struct {
	Title  string
	series []series
}

type series struct {
	name   string
	points plotter.XYs
}

// Add puts a test in the series of a name. At most four series can be told apart.
func (l *Lives) Add(name string, measured, predicted float64) {
	i := slices.IndexFunc(l.series, func(s series) bool { return s.name == name })
	if i < 0 {
		i = len(l.series)
		l.series = append(l.series, series{name: name})
	}
	l.series[i].points = append(l.series[i].points, plotter.XY{X: measured, Y: predicted})
}

// decades are the powers of ten between which both axes run. A wild prediction is drawn at the edge.
func (l *Lives) decades() (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, s := range l.series {
		for _, p := range s.points {
			x := math.Log10(p.X)
			y := min(max(math.Log10(p.Y), x-2), x+2)
			low = min(low, x, y)
			high = max(high, x, y)
		}
	}
	return math.Floor(low), math.Floor(high) + 1
}

// Save writes a file in the format that its ending names.
func (l *Lives) Save(path string) error {
	if !slices.Contains(Formats, strings.ToLower(filepath.Ext(path))) {
		return fmt.Errorf("%s must end in one of %s", path, strings.Join(Formats, ", "))
	}
	low, high := l.decades()
	low, high = math.Pow(10, low), math.Pow(10, high)
	p := plot.New()
	p.Title.Text = l.Title
	p.X.Label.Text = "measured life, cycles"
	p.Y.Label.Text = "predicted life, cycles"
	p.Legend.YOffs = 4
	p.Legend.TextStyle.Font.Size = 10
	for _, factor := range []float64{1, 2, 0.5} {
		ends := plotter.XYs{{X: low, Y: factor * low}, {X: high, Y: factor * high}}
		line, _ := plotter.NewLine(ends) // they are finite, so it cannot fail
		line.Color = color.Gray{110}
		if factor != 1 {
			line.Dashes = []vg.Length{4, 3}
		}
		p.Add(line)
		if factor == 2 {
			p.Legend.Add("a factor of 2", line)
		}
	}
	for i, s := range l.series {
		points := slices.Clone(s.points)
		for k := range points {
			points[k].Y = min(max(points[k].Y, low), high)
		}
		marks, err := plotter.NewScatter(points)
		if err != nil {
			return err
		}
		marks.GlyphStyle = draw.GlyphStyle{Color: colours[i%len(colours)], Radius: 3, Shape: glyphs[i%len(glyphs)]}
		p.Add(marks)
		p.Legend.Add(s.name, marks)
	}
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Scale = plot.LogScale{}
		axis.Tick.Marker = plot.LogTicks{Prec: -1}
		axis.Min, axis.Max = low, high
	}
	return p.Save(12*vg.Centimeter, 12*vg.Centimeter, path)
}

// Text draws the plot in characters.
func (l *Lives) Text() string {
	const height, width = 21, 61
	const marks = "ox+#"
	low, high := l.decades()
	grid := make([][]byte, height)
	for row := range grid {
		grid[row] = []byte(strings.Repeat(" ", width))
		grid[row][(height-1-row)*(width-1)/(height-1)] = '.'
	}
	place := func(life float64, size int) int {
		return int(math.Round(min(max((math.Log10(life)-low)/(high-low), 0), 1) * float64(size-1)))
	}
	var text strings.Builder
	text.WriteString("Predicted life upwards, measured life across; dots are equality")
	for i, s := range l.series {
		mark := marks[i%len(marks)]
		fmt.Fprintf(&text, "; %c %s", mark, s.name)
		for _, p := range s.points {
			grid[height-1-place(p.Y, height)][place(p.X, width)] = mark
		}
	}
	labels := map[int]string{0: fmt.Sprintf("1e%g", high), height - 1: fmt.Sprintf("1e%g", low)}
	for row, line := range grid {
		fmt.Fprintf(&text, "\n%5s |%s", labels[row], strings.TrimRight(string(line), " "))
	}
	fmt.Fprintf(&text, "\n      +%s\n       %-*s%s", strings.Repeat("-", width), width-3, labels[height-1], labels[0])
	return text.String()
}
