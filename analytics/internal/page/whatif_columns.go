package page

var whatIfFigures = map[string]figure{
	"setting_no": {"No.", plain}, "setting": {"", plain},
	"spread_income": {"", money}, "markout_loss": {"", money},
	"loss_avoided": {"Markout loss avoided", money}, "spread_given_up": {"Spread income given up", money},
	"net_gain": {"Net", money}, "net_noise": {"Noise", func(text string) string { return "±" + money(text) }},
	"habit": {"Delay", plain}, "habit_basis": {"From", plain},
}
