package web

import (
	"go/ast"
	"go/parser"
	"go/token"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// faultOnlyReasons describe a sensor's fault, and never a sample that was set aside.
var faultOnlyReasons = []ingest.Reason{
	ingest.OpenCircuit, ingest.OutOfRange, ingest.Silent, ingest.Stuck, ingest.Spike, ingest.Jump, ingest.Replaced,
	"redrawn", // it never leaves the aligner
}

// declaredReasons reads the constants of type Reason from the source of package ingest.
func declaredReasons(t *testing.T) (reasons []ingest.Reason) {
	paths, err := filepath.Glob(filepath.Join(testkit.Root(), "ingest", "*.go"))
	testkit.Must(t, err)
	for _, path := range paths {
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, 0)
		testkit.Must(t, err)
		for node := range ast.Preorder(file) {
			spec, isValue := node.(*ast.ValueSpec)
			if !isValue {
				continue
			}
			if name, isName := spec.Type.(*ast.Ident); !isName || name.Name != "Reason" {
				continue
			}
			for _, value := range spec.Values {
				if literal, isLiteral := value.(*ast.BasicLit); isLiteral {
					text, err := strconv.Unquote(literal.Value)
					testkit.Must(t, err)
					reasons = append(reasons, ingest.Reason(text))
				}
			}
		}
	}
	return reasons
}

func scrapeSetAside(t *testing.T, counted map[ingest.Reason]int64) map[ingest.Reason]float64 {
	registry := prometheus.NewRegistry()
	registry.MustRegister(prometheus.CollectorFunc(func(metrics chan<- prometheus.Metric) {
		scrape{metrics: metrics}.addSetAside(counted)
	}))
	families, err := registry.Gather()
	testkit.Must(t, err)
	series := map[ingest.Reason]float64{}
	for _, metric := range families[0].GetMetric() {
		series[ingest.Reason(metric.GetLabel()[0].GetValue())] = metric.GetCounter().GetValue()
	}
	return series
}

func TestEveryReasonForSettingAsideHasASeriesFromTheStart(t *testing.T) {
	declared := declaredReasons(t)
	if !slices.Contains(declared, ingest.Malformed) {
		t.Fatalf("the reasons were not found in the source: got %v", declared)
	}
	series := scrapeSetAside(t, nil)
	for _, reason := range declared {
		if _, exported := series[reason]; exported == slices.Contains(faultOnlyReasons, reason) {
			t.Errorf("%s must be in either setAsideReasons or faultOnlyReasons", reason)
		}
	}
}

func TestAnyReasonThatIsCountedIsExported(t *testing.T) {
	series := scrapeSetAside(t, map[ingest.Reason]int64{ingest.WrongUnit: 2, "unforeseen": 3})
	if series[ingest.WrongUnit] != 2 || series["unforeseen"] != 3 {
		t.Errorf("got %v", series)
	}
}
