package decode

import (
	"encoding/xml"
	"strconv"
	"strings"
	"sync"

	"github.com/nacre-markets/nacre/engine/wire/foi"
	"github.com/nacre-markets/nacre/internal/words"
)

type fixNames struct {
	tags     map[int32]string
	messages map[string]string
	meanings map[int32]map[string]string
}

// dictionary is Pearl's own, with what other order flow commonly adds.
var dictionary = sync.OnceValue(func() *fixNames {
	var pearl struct {
		Fields []struct {
			Tag  int32  `xml:"number,attr"`
			Name string `xml:"name,attr"`
		} `xml:"fields>field"`
		Messages []struct {
			Type string `xml:"msgtype,attr"`
			Name string `xml:"name,attr"`
		} `xml:"messages>message"`
	}
	if err := xml.Unmarshal([]byte(foi.Dictionary()), &pearl); err != nil {
		panic("decode: the embedded dictionary is damaged: " + err.Error())
	}
	d := &fixNames{tags: map[int32]string{}, messages: pairs(otherMessages), meanings: map[int32]map[string]string{}}
	for _, f := range pearl.Fields {
		d.tags[f.Tag] = f.Name
	}
	for _, m := range pearl.Messages {
		d.messages[m.Type] = words.Snake(m.Name)
	}
	for number, name := range pairs(otherTags) {
		tag, _ := strconv.ParseInt(number, 10, 32)
		d.tags[int32(tag)] = name
	}
	for tag, list := range codes {
		d.meanings[tag] = pairs(list)
	}
	return d
})

func pairs(list string) map[string]string {
	m := map[string]string{}
	for pair := range strings.FieldsSeq(list) {
		key, value, _ := strings.Cut(pair, "=")
		m[key] = value
	}
	return m
}

const otherMessages = `6=ioi 7=advertisement B=news C=email E=new_order_list J=allocation_instruction P=allocation_instruction_ack
Q=dont_know_trade R=quote_request S=quote V=market_data_request W=market_data_snapshot_full_refresh
X=market_data_incremental_refresh Y=market_data_request_reject Z=quote_cancel b=mass_quote_acknowledgement
c=security_definition_request d=security_definition f=security_status h=trading_session_status i=mass_quote
n=xml_non_fix q=order_mass_cancel_request r=order_mass_cancel_report s=new_order_cross AB=new_order_multileg
AC=multileg_order_cancel_replace AD=trade_capture_report_request AE=trade_capture_report AF=order_mass_status_request
AP=position_report AR=trade_capture_report_ack BE=user_request BF=user_response`

const otherTags = `12=Commission 13=CommType 15=Currency 19=ExecRefID 21=HandlInst 22=SecurityIDSource 29=LastCapacity 30=LastMkt
47=Rule80A 48=SecurityID 53=Quantity 62=ValidUntilTime 63=SettlType 64=SettlDate 65=SymbolSfx 66=ListID 70=AllocID
75=TradeDate 78=NoAllocs 79=AllocAccount 80=AllocQty 84=CxlQty 89=Signature 90=SecureDataLen 91=SecureData 93=SignatureLength
99=StopPx 100=ExDestination 106=Issuer 107=SecurityDesc 110=MinQty 111=MaxFloor 113=ReportToExch 114=LocateReqd 117=QuoteID
118=NetMoney 119=SettlCurrAmt 120=SettlCurrency 126=ExpireTime 127=DKReason 131=QuoteReqID 132=BidPx 133=OfferPx 134=BidSize
135=OfferSize 136=NoMiscFees 137=MiscFeeAmt 138=MiscFeeCurr 139=MiscFeeType 142=SenderLocationID 143=TargetLocationID
146=NoRelatedSym 148=Headline 152=CashOrderQty 155=SettlCurrFxRate 168=EffectiveTime 192=OrderQty2 194=LastSpotRate
195=LastForwardPoints 198=SecondaryOrderID 206=OptAttribute 210=MaxShow 211=PegOffsetValue 212=XmlDataLen 213=XmlData
231=ContractMultiplier 262=MDReqID 263=SubscriptionRequestType 264=MarketDepth 265=MDUpdateType 267=NoMDEntryTypes
268=NoMDEntries 269=MDEntryType 270=MDEntryPx 271=MDEntrySize 272=MDEntryDate 273=MDEntryTime 278=MDEntryID 279=MDUpdateAction
311=UnderlyingSymbol 336=TradingSessionID 337=ContraTrader 340=TradSesStatus 347=MessageEncoding 354=EncodedTextLen
355=EncodedText 369=LastMsgSeqNumProcessed 375=ContraBroker 376=ComplianceID 377=SolicitedFlag 378=ExecRestatementReason
381=GrossTradeAmt 382=NoContraBrokers 383=MaxMessageSize 384=NoMsgTypes 385=MsgDirection 386=NoTradingSessions
423=PriceType 424=DayOrderQty 425=DayCumQty 426=DayAvgPx 432=ExpireDate 437=ContraTradeQty 438=ContraTradeTime
442=MultiLegReportingType 447=PartyIDSource 448=PartyID 452=PartyRole 453=NoPartyIDs 454=NoSecurityAltID 455=SecurityAltID
456=SecurityAltIDSource 460=Product 461=CFICode 464=TestMessageIndicator 479=CommCurrency 487=TradeReportTransType
523=PartySubID 526=SecondaryClOrdID 527=SecondaryExecID 528=OrderCapacity 529=OrderRestrictions 541=MaturityDate 548=CrossID
552=NoSides 553=Username 554=Password 555=NoLegs 556=LegCurrency 564=LegPositionEffect 566=LegPrice 570=PreviouslyReported
571=TradeReportID 572=TradeReportRefID 581=AccountType 582=CustOrderCapacity 600=LegSymbol 602=LegSecurityID
603=LegSecurityIDSource 608=LegCFICode 609=LegSecurityType 610=LegMaturityMonthYear 611=LegMaturityDate 612=LegStrikePrice
623=LegRatioQty 624=LegSide 625=TradingSessionSubID 627=NoHops 628=HopCompID 629=HopSendingTime 630=HopRefID
636=WorkingIndicator 637=LegLastPx 654=LegRefID 687=LegQty 789=NextExpectedMsgSeqNum 797=CopyMsgIndicator 802=NoPartySubIDs
803=PartySubIDType 828=TrdType 847=TargetStrategy 851=LastLiquidityInd 854=QtyType 856=TradeReportType 880=TrdMatchID
923=UserRequestID 924=UserRequestType 925=NewPassword 1028=ManualOrderIndicator 1057=AggressorIndicator 1128=ApplVerID
1137=DefaultApplVerID 1138=DisplayQty 1400=EncryptedPasswordMethod 1401=EncryptedPasswordLen 1402=EncryptedPassword
1403=EncryptedNewPasswordLen 1404=EncryptedNewPassword 1409=SessionStatus`

const orderStates = `0=new 1=partially_filled 2=filled 3=done_for_day 4=canceled 5=replaced 6=pending_cancel 7=stopped 8=rejected
9=suspended A=pending_new B=calculated C=expired E=pending_replace `

// The codes that mean the same in every version of FIX and at every venue.
var codes = map[int32]string{
	20:  "0=new 1=cancel 2=correct 3=status",
	39:  orderStates,
	40:  "1=market 2=limit 3=stop 4=stop_limit P=pegged",
	54:  "1=buy 2=sell 5=sell_short 6=sell_short_exempt 8=cross B=as_defined C=opposite",
	59:  "0=day 1=gtc 2=opening 3=ioc 4=fok 5=gtx 6=gtd 7=close",
	77:  "O=open C=close",
	150: orderStates + "D=restated F=trade G=trade_correct H=trade_cancel I=order_status",
	201: "0=put 1=call",
	851: "1=added 2=removed 3=routed 4=auction",
}
