package result

import "reflect"

// sum adds numbers, arrays of them element by element, and maps of whole numbers key by key.
func sum(f field) {
	switch f.whole.Kind() {
	case reflect.Array:
		for i := range f.whole.Len() {
			sum(f.element(i))
		}
	case reflect.Map:
		sumByKey(f)
	case reflect.Float64:
		for _, value := range f.values {
			f.whole.SetFloat(f.whole.Float() + value.Float())
		}
	default:
		for _, value := range f.values {
			f.whole.SetInt(f.whole.Int() + value.Int())
		}
	}
}

func sumByKey(f field) {
	f.whole.Set(reflect.MakeMap(f.whole.Type()))
	for _, counts := range f.values {
		for key, count := range counts.Seq2() {
			total := count.Int()
			if before := f.whole.MapIndex(key); before.IsValid() {
				total += before.Int()
			}
			f.whole.SetMapIndex(key, reflect.ValueOf(total).Convert(count.Type()))
		}
	}
}

func greatest(f field) { extreme(f, func(a, b float64) bool { return a > b }) }

func least(f field) { extreme(f, func(a, b float64) bool { return a < b }) }

// extreme takes the number that beats all the others. The field may be a pointer, in which case nil takes no part.
func extreme(f field, beats func(a, b float64) bool) {
	var best reflect.Value
	for _, value := range f.values {
		number := reflect.Indirect(value)
		if number.IsValid() && (!best.IsValid() || beats(number.Float(), best.Float())) {
			best = number
			f.whole.Set(value)
		}
	}
}

// anySet takes the latest value that is not zero.
func anySet(f field) {
	for _, value := range f.values {
		if !value.IsZero() {
			f.whole.Set(value)
			return
		}
	}
}

func concatenate(f field) {
	for _, list := range f.values {
		f.whole.Set(reflect.AppendSlice(f.whole, list))
	}
}

// fromPartWithMost makes a rule that takes the value of the part with the most of something, or the latest of equals.
func fromPartWithMost(amount func(Result) float64) func(field) {
	return func(f field) {
		most := 0
		for i, part := range f.parts {
			if amount(part) > amount(f.parts[most]) {
				most = i
			}
		}
		f.whole.Set(f.values[most])
	}
}

// fromParts makes a rule from a function of the parts, which it is given with the latest first.
func fromParts[T any](merge func(parts []Result) T) func(field) {
	return func(f field) { f.whole.Set(reflect.ValueOf(merge(f.parts))) }
}
