package page

var headlineFigures = map[string]figure{}
