package page

var qualityFigures = map[string]figure{}
