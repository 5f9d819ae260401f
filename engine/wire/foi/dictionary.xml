<?xml version="1.0" encoding="UTF-8"?>
<!--
  Nacre's Pearl Options order entry (FOI 1.1d) and drop copy (FXD), in QuickFIX's format.
  It is not MIAX's own. A field that is required only in some cases is marked optional.
  OrderID on a cancel reject, and the status E, are FIX 4.2's and not in the document's tables.
-->
<fix type="FIX" major="4" minor="2" servicepack="0">
  <header>
    <field name="BeginString" required="Y"/>
    <field name="BodyLength" required="Y"/>
    <field name="MsgType" required="Y"/>
    <field name="MsgSeqNum" required="Y"/>
    <field name="PossDupFlag" required="N"/>
    <field name="SenderCompID" required="Y"/>
    <field name="SenderSubID" required="N"/>
    <field name="SendingTime" required="Y"/>
    <field name="TargetCompID" required="Y"/>
    <field name="TargetSubID" required="N"/>
    <field name="PossResend" required="N"/>
    <field name="OnBehalfOfCompID" required="N"/>
    <field name="OnBehalfOfSubID" required="N"/>
    <field name="OrigSendingTime" required="N"/>
    <field name="DeliverToCompID" required="N"/>
    <field name="DeliverToSubID" required="N"/>
  </header>
  <trailer>
    <field name="CheckSum" required="Y"/>
  </trailer>
  <messages>
    <message name="Heartbeat" msgtype="0" msgcat="admin">
      <field name="TestReqID" required="N"/>
    </message>
    <message name="TestRequest" msgtype="1" msgcat="admin">
      <field name="TestReqID" required="Y"/>
    </message>
    <message name="ResendRequest" msgtype="2" msgcat="admin">
      <field name="BeginSeqNo" required="Y"/>
      <field name="EndSeqNo" required="Y"/>
    </message>
    <message name="Reject" msgtype="3" msgcat="admin">
      <field name="RefSeqNum" required="Y"/>
      <field name="RefTagID" required="N"/>
      <field name="RefMsgType" required="Y"/>
      <field name="SessionRejectReason" required="Y"/>
      <field name="Text" required="N"/>
    </message>
    <message name="SequenceReset" msgtype="4" msgcat="admin">
      <field name="GapFillFlag" required="N"/>
      <field name="NewSeqNo" required="Y"/>
    </message>
    <message name="Logout" msgtype="5" msgcat="admin">
      <field name="Text" required="N"/>
    </message>
    <message name="Logon" msgtype="A" msgcat="admin">
      <field name="RawDataLength" required="N"/>
      <field name="RawData" required="N"/>
      <field name="EncryptMethod" required="Y"/>
      <field name="HeartBtInt" required="Y"/>
      <field name="ResetSeqNumFlag" required="N"/>
    </message>
    <message name="NewOrderSingle" msgtype="D" msgcat="app">
      <field name="Account" required="N"/>
      <field name="ClOrdID" required="Y"/>
      <field name="ExecInst" required="N"/>
      <field name="OrderQty" required="Y"/>
      <field name="OrdType" required="Y"/>
      <field name="Price" required="N"/>
      <field name="Side" required="Y"/>
      <field name="Symbol" required="Y"/>
      <field name="Text" required="N"/>
      <field name="TimeInForce" required="Y"/>
      <field name="TransactTime" required="Y"/>
      <field name="ExecBroker" required="N"/>
      <field name="OpenClose" required="N"/>
      <field name="ClientID" required="N"/>
      <field name="SecurityType" required="Y"/>
      <field name="MaturityMonthYear" required="Y"/>
      <field name="PutOrCall" required="Y"/>
      <field name="StrikePrice" required="Y"/>
      <field name="CoveredOrUncovered" required="N"/>
      <field name="CustomerOrFirm" required="Y"/>
      <field name="MaturityDay" required="Y"/>
      <field name="ClearingFirm" required="N"/>
      <field name="ClearingAccount" required="N"/>
      <field name="MaxPriceLevels" required="N"/>
    </message>
    <message name="OrderCancelRequest" msgtype="F" msgcat="app">
      <field name="ClOrdID" required="Y"/>
      <field name="OrderQty" required="N"/>
      <field name="OrigClOrdID" required="N"/>
      <field name="Side" required="N"/>
      <field name="Symbol" required="N"/>
      <field name="TransactTime" required="Y"/>
      <field name="SecurityType" required="N"/>
      <field name="MaturityMonthYear" required="N"/>
      <field name="PutOrCall" required="N"/>
      <field name="StrikePrice" required="N"/>
      <field name="MaturityDay" required="N"/>
      <field name="RequestType" required="N"/>
    </message>
    <message name="OrderCancelReplaceRequest" msgtype="G" msgcat="app">
      <field name="ClOrdID" required="Y"/>
      <field name="OrderQty" required="Y"/>
      <field name="OrdType" required="Y"/>
      <field name="OrigClOrdID" required="Y"/>
      <field name="Price" required="N"/>
      <field name="Side" required="Y"/>
      <field name="Symbol" required="Y"/>
      <field name="Text" required="N"/>
      <field name="TimeInForce" required="Y"/>
      <field name="TransactTime" required="Y"/>
      <field name="OpenClose" required="N"/>
      <field name="ClientID" required="N"/>
      <field name="SecurityType" required="Y"/>
      <field name="MaturityMonthYear" required="Y"/>
      <field name="PutOrCall" required="Y"/>
      <field name="StrikePrice" required="Y"/>
      <field name="CoveredOrUncovered" required="N"/>
      <field name="CustomerOrFirm" required="Y"/>
      <field name="MaturityDay" required="Y"/>
      <field name="ClearingFirm" required="N"/>
      <field name="ClearingAccount" required="N"/>
    </message>
    <message name="OrderStatusRequest" msgtype="H" msgcat="app">
      <field name="ClOrdID" required="Y"/>
      <field name="Side" required="Y"/>
      <field name="Symbol" required="Y"/>
      <field name="SecurityType" required="N"/>
    </message>
    <message name="ExecutionReport" msgtype="8" msgcat="app">
      <field name="Account" required="N"/>
      <field name="AvgPx" required="Y"/>
      <field name="ClOrdID" required="Y"/>
      <field name="CumQty" required="Y"/>
      <field name="ExecID" required="Y"/>
      <field name="ExecInst" required="N"/>
      <field name="ExecTransType" required="Y"/>
      <field name="LastPx" required="N"/>
      <field name="LastShares" required="N"/>
      <field name="OrderID" required="Y"/>
      <field name="OrderQty" required="N"/>
      <field name="OrdStatus" required="Y"/>
      <field name="OrdType" required="N"/>
      <field name="OrigClOrdID" required="N"/>
      <field name="Price" required="N"/>
      <field name="Side" required="Y"/>
      <field name="Symbol" required="Y"/>
      <field name="Text" required="N"/>
      <field name="TimeInForce" required="N"/>
      <field name="TransactTime" required="N"/>
      <field name="ExecBroker" required="N"/>
      <field name="OpenClose" required="N"/>
      <field name="OrdRejReason" required="N"/>
      <field name="ExecType" required="Y"/>
      <field name="LeavesQty" required="Y"/>
      <field name="SecurityType" required="N"/>
      <field name="MaturityMonthYear" required="N"/>
      <field name="PutOrCall" required="N"/>
      <field name="StrikePrice" required="N"/>
      <field name="CustomerOrFirm" required="N"/>
      <field name="MaturityDay" required="N"/>
      <field name="SecurityExchange" required="N"/>
      <field name="TradeID" required="N"/>
      <field name="AdditionalBillingParameters" required="N"/>
    </message>
    <message name="OrderCancelReject" msgtype="9" msgcat="app">
      <field name="ClOrdID" required="Y"/>
      <field name="OrderID" required="N"/>
      <field name="OrdStatus" required="Y"/>
      <field name="OrigClOrdID" required="Y"/>
      <field name="Text" required="Y"/>
      <field name="CxlRejReason" required="Y"/>
      <field name="CxlRejResponseTo" required="Y"/>
    </message>
    <message name="UserNotification" msgtype="CB" msgcat="app">
      <field name="TransactTime" required="Y"/>
      <field name="UserStatus" required="Y"/>
      <field name="MPIDGroupID" required="Y"/>
      <field name="MetricID" required="Y"/>
      <field name="MetricType" required="Y"/>
      <field name="RiskEventType" required="Y"/>
      <field name="MessageID" required="Y"/>
      <field name="CountingPeriod" required="Y"/>
      <field name="MaxQuantity" required="Y"/>
      <field name="CurrentQuantity" required="Y"/>
      <field name="PeakQuantity" required="Y"/>
      <field name="PercentageLevel" required="Y"/>
      <field name="ProtectionType" required="Y"/>
      <field name="RoutingID" required="Y"/>
    </message>
    <message name="BusinessMessageReject" msgtype="j" msgcat="app">
      <field name="RefSeqNum" required="Y"/>
      <field name="RefMsgType" required="Y"/>
      <field name="BusinessRejectRefID" required="Y"/>
      <field name="BusinessRejectReason" required="Y"/>
      <field name="Text" required="N"/>
    </message>
    <message name="TradeCancelCorrect" msgtype="UCC" msgcat="app">
      <field name="Account" required="N"/>
      <field name="ClOrdID" required="Y"/>
      <field name="ExecID" required="Y"/>
      <field name="ExecTransType" required="Y"/>
      <field name="LastPx" required="Y"/>
      <field name="LastShares" required="Y"/>
      <field name="OrderID" required="Y"/>
      <field name="OrigTime" required="Y"/>
      <field name="Side" required="Y"/>
      <field name="Symbol" required="Y"/>
      <field name="Text" required="N"/>
      <field name="TransactTime" required="Y"/>
      <field name="OpenClose" required="Y"/>
      <field name="ClientID" required="Y"/>
      <field name="SecurityType" required="Y"/>
      <field name="MaturityMonthYear" required="Y"/>
      <field name="PutOrCall" required="Y"/>
      <field name="StrikePrice" required="Y"/>
      <field name="MaturityDay" required="Y"/>
      <field name="ClearingFirm" required="N"/>
      <field name="ClearingAccount" required="N"/>
      <field name="TradeID" required="Y"/>
      <field name="OrigTradeID" required="N"/>
      <field name="CorrectionType" required="Y"/>
      <field name="CorrectionNum" required="Y"/>
      <field name="AdditionalBillingParameters" required="N"/>
    </message>
  </messages>
  <components/>
  <fields>
    <field number="1" name="Account" type="STRING"/>
    <field number="6" name="AvgPx" type="PRICE"/>
    <field number="7" name="BeginSeqNo" type="INT"/>
    <field number="8" name="BeginString" type="STRING"/>
    <field number="9" name="BodyLength" type="INT"/>
    <field number="10" name="CheckSum" type="STRING"/>
    <field number="11" name="ClOrdID" type="STRING"/>
    <field number="14" name="CumQty" type="QTY"/>
    <field number="16" name="EndSeqNo" type="INT"/>
    <field number="17" name="ExecID" type="STRING"/>
    <field number="18" name="ExecInst" type="MULTIPLEVALUESTRING">
      <value enum="f" description="INTERMARKET_SWEEP"/>
      <value enum="o" description="CANCEL_ON_DISCONNECT"/>
    </field>
    <field number="20" name="ExecTransType" type="CHAR">
      <value enum="0" description="NEW"/>
      <value enum="1" description="CANCEL"/>
      <value enum="2" description="CORRECT"/>
      <value enum="3" description="STATUS"/>
    </field>
    <field number="31" name="LastPx" type="PRICE"/>
    <field number="32" name="LastShares" type="QTY"/>
    <field number="34" name="MsgSeqNum" type="INT"/>
    <field number="35" name="MsgType" type="STRING">
      <value enum="0" description="HEARTBEAT"/>
      <value enum="1" description="TEST_REQUEST"/>
      <value enum="2" description="RESEND_REQUEST"/>
      <value enum="3" description="REJECT"/>
      <value enum="4" description="SEQUENCE_RESET"/>
      <value enum="5" description="LOGOUT"/>
      <value enum="A" description="LOGON"/>
      <value enum="D" description="NEW_ORDER_SINGLE"/>
      <value enum="F" description="ORDER_CANCEL_REQUEST"/>
      <value enum="G" description="ORDER_CANCEL_REPLACE_REQUEST"/>
      <value enum="H" description="ORDER_STATUS_REQUEST"/>
      <value enum="8" description="EXECUTION_REPORT"/>
      <value enum="9" description="ORDER_CANCEL_REJECT"/>
      <value enum="CB" description="USER_NOTIFICATION"/>
      <value enum="j" description="BUSINESS_MESSAGE_REJECT"/>
      <value enum="UCC" description="TRADE_CANCEL_CORRECT"/>
    </field>
    <field number="36" name="NewSeqNo" type="INT"/>
    <field number="37" name="OrderID" type="STRING"/>
    <field number="38" name="OrderQty" type="QTY"/>
    <field number="39" name="OrdStatus" type="CHAR">
      <value enum="0" description="NEW"/>
      <value enum="1" description="PARTIALLY_FILLED"/>
      <value enum="2" description="FILLED"/>
      <value enum="3" description="DONE_FOR_DAY"/>
      <value enum="4" description="CANCELED"/>
      <value enum="5" description="REPLACED"/>
      <value enum="6" description="PENDING_CANCEL"/>
      <value enum="8" description="REJECTED"/>
      <value enum="E" description="PENDING_REPLACE"/>
    </field>
    <field number="40" name="OrdType" type="CHAR">
      <value enum="1" description="MARKET"/>
      <value enum="2" description="LIMIT"/>
    </field>
    <field number="41" name="OrigClOrdID" type="STRING"/>
    <field number="42" name="OrigTime" type="UTCTIMESTAMP"/>
    <field number="43" name="PossDupFlag" type="BOOLEAN"/>
    <field number="44" name="Price" type="PRICE"/>
    <field number="45" name="RefSeqNum" type="INT"/>
    <field number="49" name="SenderCompID" type="STRING"/>
    <field number="50" name="SenderSubID" type="STRING"/>
    <field number="52" name="SendingTime" type="UTCTIMESTAMP"/>
    <field number="54" name="Side" type="CHAR">
      <value enum="1" description="BUY"/>
      <value enum="2" description="SELL"/>
    </field>
    <field number="55" name="Symbol" type="STRING"/>
    <field number="56" name="TargetCompID" type="STRING"/>
    <field number="57" name="TargetSubID" type="STRING"/>
    <field number="58" name="Text" type="STRING"/>
    <field number="59" name="TimeInForce" type="CHAR">
      <value enum="0" description="DAY"/>
      <value enum="1" description="GOOD_TILL_CANCEL"/>
      <value enum="3" description="IMMEDIATE_OR_CANCEL"/>
    </field>
    <field number="60" name="TransactTime" type="UTCTIMESTAMP"/>
    <field number="76" name="ExecBroker" type="STRING">
      <value enum="DNR" description="DO_NOT_ROUTE"/>
      <value enum="PO" description="POST_ONLY"/>
    </field>
    <field number="77" name="OpenClose" type="CHAR">
      <value enum="O" description="OPEN"/>
      <value enum="C" description="CLOSE"/>
    </field>
    <field number="95" name="RawDataLength" type="LENGTH"/>
    <field number="96" name="RawData" type="DATA"/>
    <field number="97" name="PossResend" type="BOOLEAN"/>
    <field number="98" name="EncryptMethod" type="INT"/>
    <field number="102" name="CxlRejReason" type="INT">
      <value enum="0" description="TOO_LATE_TO_CANCEL"/>
      <value enum="1" description="UNKNOWN_ORDER"/>
      <value enum="2" description="BROKER_OPTION"/>
      <value enum="3" description="ALREADY_PENDING"/>
    </field>
    <field number="103" name="OrdRejReason" type="INT">
      <value enum="0" description="BROKER_OPTION"/>
      <value enum="1" description="UNKNOWN_SYMBOL"/>
      <value enum="2" description="EXCHANGE_CLOSED"/>
      <value enum="3" description="ORDER_EXCEEDS_LIMIT"/>
      <value enum="4" description="TOO_LATE_TO_ENTER"/>
      <value enum="5" description="UNKNOWN_ORDER"/>
      <value enum="6" description="DUPLICATE_ORDER"/>
      <value enum="8" description="STALE_ORDER"/>
      <value enum="11" description="UNSUPPORTED_ORDER_CHARACTERISTIC"/>
    </field>
    <field number="108" name="HeartBtInt" type="INT"/>
    <field number="109" name="ClientID" type="STRING"/>
    <field number="112" name="TestReqID" type="STRING"/>
    <field number="115" name="OnBehalfOfCompID" type="STRING"/>
    <field number="116" name="OnBehalfOfSubID" type="STRING"/>
    <field number="122" name="OrigSendingTime" type="UTCTIMESTAMP"/>
    <field number="123" name="GapFillFlag" type="BOOLEAN"/>
    <field number="128" name="DeliverToCompID" type="STRING"/>
    <field number="129" name="DeliverToSubID" type="STRING"/>
    <field number="141" name="ResetSeqNumFlag" type="BOOLEAN"/>
    <field number="150" name="ExecType" type="CHAR">
      <value enum="0" description="NEW"/>
      <value enum="1" description="PARTIAL_FILL"/>
      <value enum="2" description="FILL"/>
      <value enum="3" description="DONE_FOR_DAY"/>
      <value enum="4" description="CANCELED"/>
      <value enum="5" description="REPLACED"/>
      <value enum="6" description="PENDING_CANCEL"/>
      <value enum="8" description="REJECTED"/>
      <value enum="E" description="PENDING_REPLACE"/>
    </field>
    <field number="151" name="LeavesQty" type="QTY"/>
    <field number="167" name="SecurityType" type="STRING">
      <value enum="OPT" description="OPTION"/>
    </field>
    <field number="200" name="MaturityMonthYear" type="MONTHYEAR"/>
    <field number="201" name="PutOrCall" type="INT">
      <value enum="0" description="PUT"/>
      <value enum="1" description="CALL"/>
    </field>
    <field number="202" name="StrikePrice" type="PRICE"/>
    <field number="203" name="CoveredOrUncovered" type="INT">
      <value enum="0" description="COVERED"/>
      <value enum="1" description="UNCOVERED"/>
    </field>
    <field number="204" name="CustomerOrFirm" type="INT">
      <value enum="0" description="PRIORITY_CUSTOMER"/>
      <value enum="1" description="FIRM"/>
      <value enum="2" description="BROKER_DEALER"/>
      <value enum="4" description="MARKET_MAKER"/>
      <value enum="5" description="NON_MEMBER_MARKET_MAKER"/>
      <value enum="8" description="NON_PRIORITY_CUSTOMER"/>
    </field>
    <field number="205" name="MaturityDay" type="DAYOFMONTH"/>
    <field number="207" name="SecurityExchange" type="EXCHANGE"/>
    <field number="371" name="RefTagID" type="INT"/>
    <field number="372" name="RefMsgType" type="STRING"/>
    <field number="373" name="SessionRejectReason" type="INT">
      <value enum="0" description="INVALID_TAG_NUMBER"/>
      <value enum="1" description="REQUIRED_TAG_MISSING"/>
      <value enum="2" description="TAG_NOT_DEFINED_FOR_THIS_MESSAGE_TYPE"/>
      <value enum="3" description="UNDEFINED_TAG"/>
      <value enum="4" description="TAG_SPECIFIED_WITHOUT_A_VALUE"/>
      <value enum="5" description="VALUE_IS_INCORRECT"/>
      <value enum="6" description="INCORRECT_DATA_FORMAT_FOR_VALUE"/>
      <value enum="9" description="COMPID_PROBLEM"/>
      <value enum="10" description="SENDINGTIME_ACCURACY_PROBLEM"/>
      <value enum="11" description="INVALID_MSGTYPE"/>
    </field>
    <field number="379" name="BusinessRejectRefID" type="STRING"/>
    <field number="380" name="BusinessRejectReason" type="INT">
      <value enum="0" description="OTHER"/>
      <value enum="1" description="UNKNOWN_ID"/>
      <value enum="2" description="UNKNOWN_SECURITY"/>
      <value enum="3" description="UNSUPPORTED_MESSAGE_TYPE"/>
      <value enum="4" description="SYSTEM_NOT_AVAILABLE"/>
      <value enum="5" description="REQUIRED_TAG_MISSING"/>
      <value enum="6" description="ENGINE_NOT_AVAILABLE"/>
    </field>
    <field number="434" name="CxlRejResponseTo" type="CHAR">
      <value enum="1" description="ORDER_CANCEL_REQUEST"/>
      <value enum="2" description="ORDER_CANCEL_REPLACE_REQUEST"/>
    </field>
    <field number="439" name="ClearingFirm" type="STRING"/>
    <field number="440" name="ClearingAccount" type="STRING"/>
    <field number="926" name="UserStatus" type="INT">
      <value enum="6" description="OTHER"/>
    </field>
    <field number="1003" name="TradeID" type="STRING"/>
    <field number="1090" name="MaxPriceLevels" type="INT"/>
    <field number="1126" name="OrigTradeID" type="STRING"/>
    <field number="9000" name="MPIDGroupID" type="STRING"/>
    <field number="9001" name="MetricID" type="STRING"/>
    <field number="9002" name="MetricType" type="CHAR">
      <value enum="C" description="EXECUTED_CONTRACTS"/>
      <value enum="O" description="ORDERS"/>
      <value enum="*" description="MASKED"/>
    </field>
    <field number="9003" name="RiskEventType" type="CHAR">
      <value enum="S" description="STATUS"/>
      <value enum="T" description="TRIGGER"/>
      <value enum="R" description="RESET"/>
      <value enum="W" description="WARNING"/>
      <value enum="D" description="DELETED"/>
      <value enum="A" description="ADDED"/>
      <value enum="P" description="PAUSED"/>
      <value enum="U" description="UNPAUSED"/>
      <value enum="*" description="MASKED"/>
    </field>
    <field number="9004" name="MessageID" type="INT"/>
    <field number="9005" name="CountingPeriod" type="INT"/>
    <field number="9006" name="MaxQuantity" type="INT"/>
    <field number="9007" name="CurrentQuantity" type="INT"/>
    <field number="9008" name="PeakQuantity" type="INT"/>
    <field number="9009" name="PercentageLevel" type="INT"/>
    <field number="9010" name="ProtectionType" type="CHAR">
      <value enum="B" description="BLOCK"/>
      <value enum="M" description="BLOCK_AND_CANCEL"/>
      <value enum="W" description="WARNING_ONLY"/>
      <value enum="*" description="MASKED"/>
    </field>
    <field number="9011" name="RoutingID" type="STRING"/>
    <field number="9020" name="CorrectionType" type="INT">
      <value enum="1" description="NOT_APPLICABLE"/>
      <value enum="2" description="PRICE_OR_SIZE"/>
      <value enum="3" description="OWN_CLEARING"/>
      <value enum="4" description="CONTRA_CLEARING"/>
      <value enum="5" description="BOTH_CLEARING"/>
    </field>
    <field number="9021" name="CorrectionNum" type="INT"/>
    <field number="9100" name="RequestType" type="INT">
      <value enum="0" description="SINGLE_ORDER"/>
      <value enum="31" description="MPID_ALL"/>
      <value enum="32" description="MPID_GTC"/>
      <value enum="33" description="MPID_DAY"/>
      <value enum="34" description="CLASS_ALL"/>
      <value enum="35" description="CLASS_GTC"/>
      <value enum="36" description="CLASS_DAY"/>
      <value enum="37" description="FIRM_ALL"/>
    </field>
    <field number="9730" name="AdditionalBillingParameters" type="STRING"/>
  </fields>
</fix>
