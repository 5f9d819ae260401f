package page

var moneyFigures = map[string]figure{}
