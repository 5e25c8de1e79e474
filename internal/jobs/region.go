package jobs

import (
	"membrane/internal/run/param"
	"membrane/internal/solvers/region"
)

// observableParam has no default if that is "".
func observableParam(byDefault region.Observable, help string) param.Param {
	return param.Param{Name: "observable", Kind: param.Choice, Default: string(byDefault), Choices: []string{string(region.Operator), string(region.State)}, Help: help}
}

// regionParams, with observable and x, place a region on the chain.
func regionParams() []param.Param {
	return []param.Param{
		{Name: "sites", Kind: param.Int, Positive: true, Help: "length of the chain (default: endless)"},
		{Name: "cut", Kind: param.Int, Help: "the operator's cut at time 0, or the first site of its interval (default: half of {sites}, or 0)"},
		{Name: "width", Kind: param.IntList, Resume: param.MayGrow, Help: "lengths of an interval; a state's starts at site X (default: all sites below the cut)"},
	}
}

func layoutOf(v param.Values) region.Layout {
	layout := region.Layout{Sites: v.Int("sites"), Widths: v.Ints("width")}
	if v.Has("observable") {
		layout.Observable = region.Observable(v.Text("observable"))
	}
	if v.Has("cut") {
		layout.Cut = new(v.Int("cut"))
	}
	return layout
}
