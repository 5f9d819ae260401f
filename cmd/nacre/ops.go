package main

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/nacre-markets/nacre/engine/live"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/internal/tabular"
)

// operator builds the subcommands of ops. One of them runs, so they share an Op.
type operator struct {
	*app
	*cobra.Command
	op live.Op
}

func (a *app) opsCommand() *cobra.Command {
	o := &operator{app: a, Command: &cobra.Command{
		Use:   "ops",
		Short: "Act as the operator of a running `nacre serve`",
		Long: `Ops acts on the venue that is serving --data. Every action is journaled before it
is confirmed. A SERIES is an OSI symbol, with or without its spaces, a product id or a ticker.`,
		Example: "  nacre ops status\n  nacre ops halt ACME\n  nacre ops purge --firm ALPHA",
		Args:    cobra.NoArgs,
		RunE:    func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}}
	status := o.add("status [classes|series|ports|feeds|holds|rpm]", "Show the clock, and the classes, series, ports, feeds, holds on members or RPM's counts", "status\nstatus series --underlying ACME", textArg(&o.op.State))
	status.Flags().StringVar(&o.op.Underlying, "underlying", "", "only this class, or its engine")
	a.addFormatFlag(status)
	o.addClassActions()
	o.addMemberActions()
	o.addRPMAction()
	o.addSeriesActions()
	o.addStockAction()
	o.PersistentFlags().StringVar(&o.op.Venue, "venue", "", "pearl-options (the default) or pearl-equities")
	return o.Command
}

func (o *operator) addClassActions() {
	underlying := textArg(&o.op.Underlying)
	all := func(cmd *cobra.Command) *cobra.Command {
		cmd.Flags().BoolVar(&o.op.All, "all", false, "every class")
		return cmd
	}
	all(o.add("halt [UNDERLYING]", "Halt a class, or all; orders stay on the book", "halt ACME\nhalt --all", underlying)).
		Flags().BoolVar(&o.op.Automatic, "automatic", false, "as if the stock's primary market had halted it")
	all(o.add("resume [UNDERLYING]", "Reopen after 20 s of notice, or 5 s if the halt was automatic", "resume ACME\nresume --all --now", underlying)).
		Flags().BoolVar(&o.op.Now, "now", false, "reopen at once")
	o.add("luld UNDERLYING limit|straddle|normal", "Set a stock's Limit Up-Limit Down state", "luld ACME limit", underlying, textArg(&o.op.State))
	o.add("breaker 1|2|3", "Trip the market-wide breaker, for 15 minutes or at level 3 for the day", "breaker 1", func(arg string) (err error) {
		if o.op.Level, err = strconv.Atoi(arg); err != nil {
			return fmt.Errorf("a breaker's level is 1, 2 or 3, not %q", arg)
		}
		return nil
	})
	all(o.add("relief MULTIPLIER [UNDERLYING]", "Multiply the width that an opening allows", "relief 2 ACME\nrelief 1.5 --all", func(arg string) error {
		multiplier, err := market.ParsePrice(arg) // both count millionths
		if o.op.Multiplier = int64(multiplier); err != nil {
			return fmt.Errorf("%q is not a multiplier such as 1.5", arg)
		}
		return nil
	}, underlying))
}

func (o *operator) addMemberActions() {
	purge := o.add("purge", "Cancel a member's orders, and block new MEO orders until it resets", "purge --firm ALPHA\npurge --mpid ALPA --underlying ACME")
	reset := o.add("reset arm2|rpm|credit|order_rate", "Lift a hold by ARM², the Risk Protection Monitor or a limit on stocks", "reset arm2 --mpid ALPA --underlying ACME\nreset arm2 --firm ALPHA\nreset rpm --mpid ECHO", textArg(&o.op.State))
	kill := o.add("kill on|off", "Turn a member's kill switch on or off", "kill on --firm ALPHA", textArg(&o.op.State))
	for _, cmd := range []*cobra.Command{purge, reset, kill} {
		cmd.Flags().StringVar(&o.op.MPID, "mpid", "", "this MPID")
		cmd.Flags().StringVar(&o.op.Firm, "firm", "", "every MPID of this firm")
	}
	purge.Flags().StringVar(&o.op.Underlying, "underlying", "", "only in this class")
	reset.Flags().StringVar(&o.op.Underlying, "underlying", "", "ARM² in this class, in place of that at firm level")
	reset.Flags().StringVar(&o.op.Protocol, "protocol", "", "RPM on meo or on fix alone")
}

func (o *operator) addRPMAction() {
	m := &o.op.Metric
	flags := o.add("rpm add|delete|pause|resume GROUP METRIC", "Change a metric of the Risk Protection Monitor, for the day",
		"rpm add DESK BURST --firm ECHO --protocol fix --orders 100 --period 1s --response cancel\nrpm pause DESK BURST",
		textArg(&o.op.State), textArg(&m.Group), textArg(&m.Name)).Flags()
	flags.StringSliceVar(&m.MPIDs, "mpid", nil, "a new group's `MPIDS`, separated by commas")
	flags.StringVar(&o.op.Firm, "firm", "", "make a new group of this firm's EEM MPIDs")
	flags.StringVar(&o.op.Protocol, "protocol", "", "count orders by meo or fix (default: as the group does, or meo)")
	flags.Int64Var(&m.Orders, "orders", 0, "the most orders and replacements within the period")
	flags.Int64Var(&m.Contracts, "contracts", 0, "the most contracts traded within the period")
	flags.DurationVar(&m.Period, "period", time.Second, "how far back it counts")
	flags.StringVar(&m.Response, "response", "block", "beyond the limit: notify, block, or cancel and block")
	flags.IntVar(&m.WarnPercent, "warn-percent", 0, "warn at this share of the limit")
	flags.StringVar(&m.Route, "route", "", "the routing id in notifications (default: GROUP)")
}

func (o *operator) addSeriesActions() {
	series, q := textArg(&o.op.Series), &o.op.Quote
	o.add("list OSI_SYMBOL", "List a new series in a class", "list ACME270115C00185000", series).
		Flags().StringVar(&o.op.Underlying, "underlying", "", "its class, if that is not the symbol's root")
	for _, s := range [][3]string{
		{"deactivate", "inactive", "Stop trading in a series, and cancel its orders"},
		{"activate", "active", "Let a deactivated or restricted series trade freely"},
		{"restrict", "restricted", "Allow only closing orders in a series"},
	} {
		o.add(s[0]+" SERIES", s[2], s[0]+" 17", func(arg string) error {
			o.op.Action, o.op.State = "series", s[1]
			return series(arg)
		})
	}
	away := o.add("away SERIES BID ASK", "Set the other exchanges' best bid and offer; 0 is none", "away 17 1.05 1.10\naway ACME270115C00185000 0 0.05 --ask-size 20",
		series, priceArg(&q.Bid), func(arg string) error {
			err := priceArg(&q.Ask)(arg)
			if q.Bid == 0 {
				q.BidQty = 0
			}
			if q.Ask == 0 {
				q.AskQty = 0
			}
			return err
		})
	away.Flags().Int64Var((*int64)(&q.BidQty), "bid-size", 100, "contracts bid")
	away.Flags().Int64Var((*int64)(&q.AskQty), "ask-size", 100, "contracts offered")

	trade := func(arg string) (err error) {
		if o.op.Trade, err = strconv.ParseUint(arg, 10, 64); err != nil {
			return fmt.Errorf("%q is not a trade id; `nacre query \"FROM trades\"` gives each trade_id", arg)
		}
		return nil
	}
	o.add("bust TRADE_ID", "Bust one of today's trades", "bust 101", trade)
	adjust := o.add("adjust TRADE_ID", "Change the price of one of today's trades, or reduce its size", "adjust 101 --price 1.10\nadjust 101 --qty 5", trade)
	adjust.Flags().Func("price", "the new `PRICE`", func(arg string) error { return aboveZero(priceArg(&o.op.Price)(arg), int64(o.op.Price)) })
	adjust.Flags().Func("qty", "the new size, in `CONTRACTS`", func(arg string) error {
		qty, _ := strconv.ParseInt(arg, 10, 64) // what is not a number is not above zero
		o.op.Qty = market.Qty(qty)
		return aboveZero(nil, qty)
	})
}

func (o *operator) addStockAction() {
	s := &o.op.Stock
	flags := o.add("stock SYMBOL", "Say for a stock's listing market what Pearl Equities must know, or show it",
		"stock ACME --bands 171.50,189.50 --short-sale-test\nstock ACME --auction none --last 180.25", textArg(&o.op.Underlying)).Flags()
	flags.Func("bands", "the limit up/limit down bands, as `LOWER,UPPER`; 0,0 is none", func(arg string) error {
		lower, upper, _ := strings.Cut(arg, ",")
		s.Bands = new([2]market.Price)
		return errors.Join(priceArg(&s.Bands[0])(lower), priceArg(&s.Bands[1])(upper))
	})
	switched := func(to **bool) func(string) error {
		return func(arg string) error {
			on, err := strconv.ParseBool(arg)
			*to = &on
			return err
		}
	}
	flags.BoolFunc("short-sale-test", "Regulation SHO's price test is in force; =false ends it", switched(&s.ShortSaleTest))
	flags.BoolFunc("ipo", "its IPO has yet to trade; =false ends that", switched(&s.IPO))
	flags.StringVar(&s.Auction, "auction", "", "its auction is collecting or frozen; none ends it at the last sale")
	flags.Func("last", "the last sale, as a `PRICE`", priceArg(&s.Last))
}

func aboveZero(err error, n int64) error {
	if err == nil && n <= 0 {
		return errors.New("give a number above zero")
	}
	return err
}

// add makes a subcommand with a parser for each argument. Those in brackets are optional.
func (o *operator) add(use, short, examples string, parsers ...func(string) error) *cobra.Command {
	cmd := &cobra.Command{
		Use: use, Short: short, Example: "  nacre ops " + strings.ReplaceAll(examples, "\n", "\n  nacre ops "),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) > len(parsers) || len(args) < len(parsers)-strings.Count(use, "[") {
				return fmt.Errorf("use `nacre ops %s`, as in:\n%s", use, cmd.Example)
			}
			o.op.Action = cmd.Name()
			if cmd.Name() != "away" {
				o.op.Quote = market.Quote{}
			}
			if cmd.Name() != "rpm" {
				o.op.Metric = live.Metric{}
			}
			for i, arg := range args {
				if err := parsers[i](arg); err != nil {
					return err
				}
			}
			return o.operate(cmd)
		},
	}
	o.AddCommand(cmd)
	return cmd
}

func (o *operator) operate(cmd *cobra.Command) error {
	reply, err := live.Operate(cmd.Context(), o.data, o.op)
	if err != nil {
		return err
	}
	if reply.Columns == nil {
		_, err = fmt.Fprintln(cmd.OutOrStdout(), reply.Message)
		return err
	}
	cmd.PrintErrln(reply.Message)
	for i, name := range reply.Columns {
		if slices.Contains([]string{"engine", "series", "product_id", "count", "limit", "period_ms"}, name) {
			reply.Columns[i] = "#" + name
		}
	}
	rows := make([][]tabular.Cell, len(reply.Rows))
	for i, row := range reply.Rows {
		for j := range row {
			rows[i] = append(rows[i], &row[j])
		}
	}
	return o.print(cmd, strings.Join(reply.Columns, " "), rows...)
}

func textArg(to *string) func(string) error {
	return func(arg string) error {
		*to = arg
		return nil
	}
}

func priceArg(to *market.Price) func(string) error {
	return func(arg string) error { return to.UnmarshalText([]byte(arg)) }
}
