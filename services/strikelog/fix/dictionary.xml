<?xml version="1.0" encoding="UTF-8"?>
<!-- The QuickFIX data dictionary for strikelog's gateway. docs/fix.md explains each tag. -->
<fix type="FIX" major="4" minor="2" servicepack="0">
  <header>
    <field name="BeginString" required="Y"/>
    <field name="BodyLength" required="Y"/>
    <field name="MsgType" required="Y"/>
    <field name="MsgSeqNum" required="Y"/>
    <field name="SenderCompID" required="Y"/>
    <field name="SendingTime" required="Y"/>
    <field name="TargetCompID" required="Y"/>
    <field name="PossDupFlag" required="N"/>
    <field name="SenderSubID" required="N"/>
    <field name="TargetSubID" required="N"/>
    <field name="PossResend" required="N"/>
    <field name="OnBehalfOfCompID" required="N"/>
    <field name="OrigSendingTime" required="N"/>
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
      <field name="RefMsgType" required="N"/>
      <field name="SessionRejectReason" required="N"/>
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
      <field name="EncryptMethod" required="Y"/>
      <field name="HeartBtInt" required="Y"/>
      <field name="RawDataLength" required="N"/>
      <field name="RawData" required="N"/>
      <field name="ResetSeqNumFlag" required="N"/>
    </message>
    <message name="NewOrderSingle" msgtype="D" msgcat="app">
      <field name="ClOrdID" required="Y"/>
      <field name="Symbol" required="N"/>
      <field name="SecurityType" required="N"/>
      <field name="MaturityMonthYear" required="N"/>
      <field name="MaturityDay" required="N"/>
      <field name="PutOrCall" required="N"/>
      <field name="StrikePrice" required="N"/>
      <field name="Side" required="N"/>
      <field name="OrderQty" required="N"/>
      <field name="OrdType" required="N"/>
      <field name="Price" required="N"/>
      <field name="TimeInForce" required="N"/>
      <field name="TransactTime" required="N"/>
      <field name="ExpireTime" required="N"/>
      <field name="ExecInst" required="N"/>
      <field name="StopPx" required="N"/>
      <field name="MinQty" required="N"/>
      <field name="MaxFloor" required="N"/>
      <field name="DiscretionAmount" required="N"/>
      <field name="RoutingInst" required="N"/>
      <field name="MaxRemovePct" required="N"/>
      <field name="DisplayIndicator" required="N"/>
      <field name="RoutStrategy" required="N"/>
      <field name="ExDestination" required="N"/>
      <field name="AfterRoute" required="N"/>
      <field name="PreventMatch" required="N"/>
      <field name="AttributedQuote" required="N"/>
      <field name="KeepOnHalt" required="N"/>
      <field name="RiskReset" required="N"/>
      <field name="AuctionID" required="N"/>
      <field name="Account" required="N"/>
      <field name="Capacity" required="N"/>
      <field name="OpenClose" required="N"/>
      <field name="ClientID" required="N"/>
      <field name="CMTANumber" required="N"/>
      <field name="ClearingAccount" required="N"/>
      <field name="ClearingOptionalData" required="N"/>
      <field name="GiveUp" required="N"/>
    </message>
    <message name="NewOrderMultileg" msgtype="AB" msgcat="app">
      <field name="ClOrdID" required="Y"/>
      <field name="Symbol" required="N"/>
      <field name="SecurityType" required="N"/>
      <field name="Side" required="N"/>
      <field name="OrderQty" required="Y"/>
      <field name="OrdType" required="N"/>
      <field name="Price" required="N"/>
      <field name="TimeInForce" required="N"/>
      <field name="TransactTime" required="N"/>
      <field name="ExpireTime" required="N"/>
      <field name="RoutingInst" required="N"/>
      <field name="DrillThruProtection" required="N"/>
      <field name="PreventMatch" required="N"/>
      <field name="AttributedQuote" required="N"/>
      <field name="KeepOnHalt" required="N"/>
      <field name="RiskReset" required="N"/>
      <field name="AuctionID" required="N"/>
      <field name="Account" required="N"/>
      <field name="Capacity" required="N"/>
      <field name="OpenClose" required="N"/>
      <field name="ClientID" required="N"/>
      <field name="CMTANumber" required="N"/>
      <field name="ClearingAccount" required="N"/>
      <field name="ClearingOptionalData" required="N"/>
      <field name="GiveUp" required="N"/>
      <group name="NoLegs" required="N">
        <field name="LegRefID" required="Y"/>
        <field name="LegSymbol" required="Y"/>
        <field name="LegCFICode" required="N"/>
        <field name="LegMaturityDate" required="N"/>
        <field name="LegStrikePrice" required="N"/>
        <field name="LegRatioQty" required="Y"/>
        <field name="LegSide" required="Y"/>
        <field name="LegPositionEffect" required="N"/>
      </group>
    </message>
    <message name="OrderCancelRequest" msgtype="F" msgcat="app">
      <field name="ClOrdID" required="Y"/>
      <field name="OrigClOrdID" required="N"/>
      <field name="OrderID" required="N"/>
      <field name="Symbol" required="N"/>
      <field name="SecurityType" required="N"/>
      <field name="MaturityMonthYear" required="N"/>
      <field name="MaturityDay" required="N"/>
      <field name="PutOrCall" required="N"/>
      <field name="StrikePrice" required="N"/>
      <field name="Side" required="N"/>
      <field name="OrderQty" required="N"/>
      <field name="OpenClose" required="N"/>
      <field name="TransactTime" required="N"/>
      <field name="CancelQty" required="N"/>
      <field name="MassCancelInst" required="N"/>
      <field name="MassCancelID" required="N"/>
    </message>
    <message name="OrderCancelReplaceRequest" msgtype="G" msgcat="app">
      <field name="ClOrdID" required="Y"/>
      <field name="OrigClOrdID" required="Y"/>
      <field name="OrderID" required="N"/>
      <field name="Symbol" required="N"/>
      <field name="SecurityType" required="N"/>
      <field name="MaturityMonthYear" required="N"/>
      <field name="MaturityDay" required="N"/>
      <field name="PutOrCall" required="N"/>
      <field name="StrikePrice" required="N"/>
      <field name="Side" required="N"/>
      <field name="OrderQty" required="N"/>
      <field name="OrdType" required="N"/>
      <field name="Price" required="N"/>
      <field name="Account" required="N"/>
      <field name="OpenClose" required="N"/>
      <field name="TransactTime" required="N"/>
      <field name="CancelOrigOnReject" required="N"/>
    </message>
    <message name="Quote" msgtype="S" msgcat="app">
      <field name="QuoteID" required="Y"/>
      <field name="Symbol" required="Y"/>
      <field name="SecurityType" required="N"/>
      <field name="MaturityMonthYear" required="N"/>
      <field name="MaturityDay" required="N"/>
      <field name="PutOrCall" required="N"/>
      <field name="StrikePrice" required="N"/>
      <field name="BidPx" required="N"/>
      <field name="BidSize" required="N"/>
      <field name="OfferPx" required="Y"/>
      <field name="OfferSize" required="Y"/>
      <field name="TransactTime" required="N"/>
      <field name="PreventMatch" required="N"/>
      <field name="KeepOnHalt" required="N"/>
      <field name="RiskReset" required="N"/>
      <field name="Account" required="N"/>
      <field name="Capacity" required="N"/>
      <field name="OpenClose" required="N"/>
      <field name="ClientID" required="N"/>
      <field name="CMTANumber" required="N"/>
      <field name="ClearingAccount" required="N"/>
      <field name="ClearingOptionalData" required="N"/>
      <field name="GiveUp" required="N"/>
    </message>
    <message name="SecurityDefinitionRequest" msgtype="c" msgcat="app">
      <field name="ClOrdID" required="N"/>
      <field name="SecurityReqID" required="N"/>
      <field name="SecurityType" required="N"/>
      <field name="TransactTime" required="N"/>
      <group name="NoLegs" required="Y">
        <field name="LegRefID" required="Y"/>
        <field name="LegSymbol" required="Y"/>
        <field name="LegCFICode" required="N"/>
        <field name="LegMaturityDate" required="N"/>
        <field name="LegStrikePrice" required="N"/>
        <field name="LegRatioQty" required="Y"/>
        <field name="LegSide" required="Y"/>
        <field name="LegPositionEffect" required="N"/>
      </group>
    </message>
    <message name="ExecutionReport" msgtype="8" msgcat="app">
      <field name="OrderID" required="Y"/>
      <field name="ClOrdID" required="N"/>
      <field name="OrigClOrdID" required="N"/>
      <field name="ExecID" required="Y"/>
      <field name="ExecTransType" required="Y"/>
      <field name="ExecType" required="Y"/>
      <field name="OrdStatus" required="Y"/>
      <field name="ExecBroker" required="N"/>
      <field name="Symbol" required="Y"/>
      <field name="SecurityType" required="N"/>
      <field name="MaturityMonthYear" required="N"/>
      <field name="MaturityDay" required="N"/>
      <field name="PutOrCall" required="N"/>
      <field name="StrikePrice" required="N"/>
      <field name="SecurityDesc" required="N"/>
      <field name="Side" required="Y"/>
      <field name="OrderQty" required="N"/>
      <field name="OrdType" required="N"/>
      <field name="Price" required="N"/>
      <field name="ExecInst" required="N"/>
      <field name="StopPx" required="N"/>
      <field name="MinQty" required="N"/>
      <field name="MaxFloor" required="N"/>
      <field name="ExpireTime" required="N"/>
      <field name="TimeInForce" required="N"/>
      <field name="Account" required="N"/>
      <field name="Capacity" required="N"/>
      <field name="OpenClose" required="N"/>
      <field name="CMTANumber" required="N"/>
      <field name="GiveUp" required="N"/>
      <field name="LastShares" required="N"/>
      <field name="LastPx" required="N"/>
      <field name="LastMkt" required="N"/>
      <field name="LeavesQty" required="Y"/>
      <field name="CumQty" required="Y"/>
      <field name="AvgPx" required="Y"/>
      <field name="TransactTime" required="Y"/>
      <field name="MultiLegReportingType" required="N"/>
      <field name="SecondaryExecID" required="N"/>
      <field name="TradeLiquidityIndicator" required="N"/>
      <field name="ExecRestatementReason" required="N"/>
      <field name="WorkingPrice" required="N"/>
      <field name="DisplayPrice" required="N"/>
      <field name="OrdRejReason" required="N"/>
      <field name="MassCancelID" required="N"/>
      <field name="CancelledOrderCount" required="N"/>
      <field name="Text" required="N"/>
    </message>
    <message name="OrderCancelReject" msgtype="9" msgcat="app">
      <field name="OrderID" required="Y"/>
      <field name="ClOrdID" required="Y"/>
      <field name="OrigClOrdID" required="Y"/>
      <field name="OrdStatus" required="Y"/>
      <field name="CxlRejResponseTo" required="Y"/>
      <field name="CxlRejReason" required="Y"/>
      <field name="Text" required="Y"/>
    </message>
    <message name="TradeCancelCorrect" msgtype="UCC" msgcat="app">
      <field name="ExecTransType" required="Y"/>
      <field name="ExecID" required="Y"/>
      <field name="ExecRefID" required="Y"/>
      <field name="OrderID" required="Y"/>
      <field name="ClOrdID" required="Y"/>
      <field name="ExecBroker" required="Y"/>
      <field name="Symbol" required="Y"/>
      <field name="SecurityType" required="N"/>
      <field name="MaturityMonthYear" required="N"/>
      <field name="MaturityDay" required="N"/>
      <field name="PutOrCall" required="N"/>
      <field name="StrikePrice" required="N"/>
      <field name="Side" required="Y"/>
      <field name="Account" required="N"/>
      <field name="Capacity" required="N"/>
      <field name="OpenClose" required="N"/>
      <field name="CMTANumber" required="N"/>
      <field name="GiveUp" required="N"/>
      <field name="LastShares" required="Y"/>
      <field name="LastPx" required="Y"/>
      <field name="CorrectedPrice" required="Y"/>
      <field name="CorrectedSize" required="Y"/>
      <field name="OrigTime" required="Y"/>
      <field name="TransactTime" required="Y"/>
      <field name="Text" required="Y"/>
    </message>
    <message name="QuoteAcknowledgement" msgtype="b" msgcat="app">
      <field name="QuoteID" required="N"/>
      <field name="QuoteAckStatus" required="Y"/>
      <field name="Text" required="N"/>
    </message>
    <message name="SecurityDefinition" msgtype="d" msgcat="app">
      <field name="SecurityReqID" required="N"/>
      <field name="SecurityResponseID" required="Y"/>
      <field name="TotalNumSecurities" required="Y"/>
      <field name="Symbol" required="Y"/>
      <field name="SecurityType" required="Y"/>
      <field name="SecurityDesc" required="Y"/>
    </message>
    <message name="News" msgtype="B" msgcat="app">
      <field name="Headline" required="Y"/>
      <group name="LinesOfText" required="Y">
        <field name="Text" required="Y"/>
      </group>
    </message>
    <message name="BusinessMessageReject" msgtype="j" msgcat="app">
      <field name="RefSeqNum" required="N"/>
      <field name="RefMsgType" required="Y"/>
      <field name="BusinessRejectRefID" required="N"/>
      <field name="BusinessRejectReason" required="Y"/>
      <field name="Text" required="N"/>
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
    </field>
    <field number="19" name="ExecRefID" type="STRING"/>
    <field number="20" name="ExecTransType" type="CHAR">
      <value enum="0" description="NEW"/>
      <value enum="1" description="BUST"/>
      <value enum="2" description="CORRECTION"/>
    </field>
    <field number="30" name="LastMkt" type="STRING"/>
    <field number="31" name="LastPx" type="PRICE"/>
    <field number="32" name="LastShares" type="QTY"/>
    <field number="33" name="LinesOfText" type="INT"/>
    <field number="34" name="MsgSeqNum" type="INT"/>
    <field number="35" name="MsgType" type="STRING"/>
    <field number="36" name="NewSeqNo" type="INT"/>
    <field number="37" name="OrderID" type="STRING"/>
    <field number="38" name="OrderQty" type="QTY"/>
    <field number="39" name="OrdStatus" type="CHAR">
      <value enum="0" description="NEW"/>
      <value enum="1" description="PART_FILLED"/>
      <value enum="2" description="FILLED"/>
      <value enum="4" description="CANCELLED"/>
      <value enum="5" description="REPLACED"/>
      <value enum="6" description="CANCEL_PENDING"/>
      <value enum="8" description="REJECTED"/>
    </field>
    <field number="40" name="OrdType" type="CHAR">
      <value enum="1" description="MARKET"/>
      <value enum="2" description="LIMIT"/>
      <value enum="3" description="STOP"/>
      <value enum="4" description="STOP_LIMIT"/>
    </field>
    <field number="41" name="OrigClOrdID" type="STRING"/>
    <field number="42" name="OrigTime" type="UTCTIMESTAMP"/>
    <field number="43" name="PossDupFlag" type="BOOLEAN"/>
    <field number="44" name="Price" type="PRICE"/>
    <field number="45" name="RefSeqNum" type="INT"/>
    <field number="47" name="Capacity" type="CHAR">
      <value enum="C" description="CUSTOMER"/>
      <value enum="U" description="PROFESSIONAL"/>
      <value enum="F" description="FIRM"/>
      <value enum="B" description="BROKER_DEALER"/>
      <value enum="M" description="MARKET_MAKER"/>
      <value enum="J" description="JOINT_BACK_OFFICE"/>
      <value enum="N" description="AWAY_MARKET_MAKER"/>
    </field>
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
      <value enum="1" description="GTC"/>
      <value enum="2" description="AT_THE_OPEN"/>
      <value enum="3" description="IOC"/>
      <value enum="4" description="FOK"/>
      <value enum="6" description="GTD"/>
      <value enum="W" description="WAIT"/>
    </field>
    <field number="60" name="TransactTime" type="UTCTIMESTAMP"/>
    <field number="76" name="ExecBroker" type="STRING"/>
    <field number="77" name="OpenClose" type="CHAR">
      <value enum="O" description="OPEN"/>
      <value enum="C" description="CLOSE"/>
      <value enum="N" description="NONE"/>
    </field>
    <field number="95" name="RawDataLength" type="LENGTH"/>
    <field number="96" name="RawData" type="DATA"/>
    <field number="97" name="PossResend" type="BOOLEAN"/>
    <field number="98" name="EncryptMethod" type="INT">
      <value enum="0" description="NONE"/>
    </field>
    <field number="99" name="StopPx" type="PRICE"/>
    <field number="100" name="ExDestination" type="STRING"/>
    <field number="102" name="CxlRejReason" type="INT">
      <value enum="1" description="UNKNOWN_ORDER"/>
      <value enum="2" description="SEE_TEXT"/>
    </field>
    <field number="103" name="OrdRejReason" type="INT">
      <value enum="0" description="SEE_TEXT"/>
      <value enum="1" description="UNKNOWN_SYMBOL"/>
      <value enum="2" description="CLOSED"/>
      <value enum="3" description="TOO_LARGE"/>
      <value enum="5" description="UNKNOWN_ORDER"/>
      <value enum="6" description="DUPLICATE"/>
    </field>
    <field number="107" name="SecurityDesc" type="STRING"/>
    <field number="108" name="HeartBtInt" type="INT"/>
    <field number="109" name="ClientID" type="STRING"/>
    <field number="110" name="MinQty" type="QTY"/>
    <field number="111" name="MaxFloor" type="QTY"/>
    <field number="112" name="TestReqID" type="STRING"/>
    <field number="115" name="OnBehalfOfCompID" type="STRING"/>
    <field number="117" name="QuoteID" type="STRING"/>
    <field number="122" name="OrigSendingTime" type="UTCTIMESTAMP"/>
    <field number="123" name="GapFillFlag" type="BOOLEAN"/>
    <field number="126" name="ExpireTime" type="UTCTIMESTAMP"/>
    <field number="132" name="BidPx" type="PRICE"/>
    <field number="133" name="OfferPx" type="PRICE"/>
    <field number="134" name="BidSize" type="QTY"/>
    <field number="135" name="OfferSize" type="QTY"/>
    <field number="141" name="ResetSeqNumFlag" type="BOOLEAN"/>
    <field number="148" name="Headline" type="STRING"/>
    <field number="150" name="ExecType" type="CHAR">
      <value enum="0" description="NEW"/>
      <value enum="1" description="PART_FILL"/>
      <value enum="2" description="FILL"/>
      <value enum="4" description="CANCELLED"/>
      <value enum="5" description="REPLACED"/>
      <value enum="6" description="CANCEL_PENDING"/>
      <value enum="8" description="REJECTED"/>
      <value enum="D" description="RESTATED"/>
      <value enum="M" description="MASS_CANCEL_DONE"/>
    </field>
    <field number="151" name="LeavesQty" type="QTY"/>
    <field number="167" name="SecurityType" type="STRING">
      <value enum="OPT" description="OPTION"/>
      <value enum="MLEG" description="MULTILEG"/>
    </field>
    <field number="200" name="MaturityMonthYear" type="MONTHYEAR"/>
    <field number="201" name="PutOrCall" type="INT">
      <value enum="0" description="PUT"/>
      <value enum="1" description="CALL"/>
    </field>
    <field number="202" name="StrikePrice" type="PRICE"/>
    <field number="205" name="MaturityDay" type="DAYOFMONTH"/>
    <field number="297" name="QuoteAckStatus" type="INT">
      <value enum="0" description="ACCEPTED"/>
      <value enum="5" description="REJECTED"/>
    </field>
    <field number="320" name="SecurityReqID" type="STRING"/>
    <field number="322" name="SecurityResponseID" type="STRING"/>
    <field number="371" name="RefTagID" type="INT"/>
    <field number="372" name="RefMsgType" type="STRING"/>
    <field number="373" name="SessionRejectReason" type="INT"/>
    <field number="378" name="ExecRestatementReason" type="INT">
      <value enum="4" description="RELEASED"/>
      <value enum="5" description="SIZE_REDUCED"/>
      <value enum="6" description="REPRICED"/>
    </field>
    <field number="379" name="BusinessRejectRefID" type="STRING"/>
    <field number="380" name="BusinessRejectReason" type="INT"/>
    <field number="393" name="TotalNumSecurities" type="INT"/>
    <field number="434" name="CxlRejResponseTo" type="CHAR">
      <value enum="1" description="CANCEL"/>
      <value enum="2" description="REPLACE"/>
    </field>
    <field number="439" name="CMTANumber" type="STRING"/>
    <field number="440" name="ClearingAccount" type="STRING"/>
    <field number="442" name="MultiLegReportingType" type="CHAR">
      <value enum="1" description="SIMPLE"/>
      <value enum="2" description="LEG"/>
      <value enum="3" description="PACKAGE"/>
    </field>
    <field number="527" name="SecondaryExecID" type="STRING"/>
    <field number="555" name="NoLegs" type="INT"/>
    <field number="564" name="LegPositionEffect" type="CHAR">
      <value enum="O" description="OPEN"/>
      <value enum="C" description="CLOSE"/>
      <value enum="N" description="NONE"/>
    </field>
    <field number="600" name="LegSymbol" type="STRING"/>
    <field number="608" name="LegCFICode" type="STRING">
      <value enum="OC" description="CALL"/>
      <value enum="OP" description="PUT"/>
    </field>
    <field number="611" name="LegMaturityDate" type="LOCALMKTDATE"/>
    <field number="612" name="LegStrikePrice" type="PRICE"/>
    <field number="623" name="LegRatioQty" type="QTY"/>
    <field number="624" name="LegSide" type="CHAR">
      <value enum="1" description="BUY"/>
      <value enum="2" description="SELL"/>
    </field>
    <field number="654" name="LegRefID" type="STRING"/>
    <field number="6253" name="DrillThruProtection" type="PRICE"/>
    <field number="6655" name="CorrectedSize" type="QTY"/>
    <field number="7692" name="RiskReset" type="STRING"/>
    <field number="7695" name="MassCancelID" type="STRING"/>
    <field number="7696" name="CancelledOrderCount" type="INT"/>
    <field number="7700" name="MassCancelInst" type="STRING"/>
    <field number="7928" name="PreventMatch" type="STRING"/>
    <field number="9303" name="RoutingInst" type="STRING"/>
    <field number="9324" name="ClearingOptionalData" type="STRING"/>
    <field number="9370" name="AuctionID" type="STRING"/>
    <field number="9400" name="RoutStrategy" type="STRING">
      <value enum="SWPA" description="PARALLEL_D"/>
      <value enum="ROUT" description="PARALLEL_D_ALIAS"/>
      <value enum="PAR2D" description="PARALLEL_2D"/>
      <value enum="DIRC" description="DIRECTED"/>
    </field>
    <field number="9479" name="DisplayIndicator" type="CHAR">
      <value enum="V" description="DEFAULT"/>
      <value enum="S" description="SLIDE"/>
      <value enum="M" description="SLIDE_MULTIPLE"/>
      <value enum="P" description="ADJUST"/>
      <value enum="m" description="ADJUST_MULTIPLE"/>
      <value enum="R" description="CANCEL"/>
    </field>
    <field number="9618" name="MaxRemovePct" type="INT"/>
    <field number="9619" name="CancelOrigOnReject" type="BOOLEAN"/>
    <field number="9620" name="CorrectedPrice" type="PRICE"/>
    <field number="9622" name="DiscretionAmount" type="PRICE"/>
    <field number="9690" name="WorkingPrice" type="PRICE"/>
    <field number="9691" name="DisplayPrice" type="PRICE"/>
    <field number="9730" name="TradeLiquidityIndicator" type="CHAR">
      <value enum="A" description="ADDED"/>
      <value enum="R" description="REMOVED"/>
      <value enum="X" description="ROUTED"/>
      <value enum="C" description="AUCTION"/>
    </field>
    <field number="9732" name="AttributedQuote" type="BOOLEAN"/>
    <field number="20001" name="AfterRoute" type="CHAR">
      <value enum="P" description="POST"/>
      <value enum="C" description="CANCEL"/>
      <value enum="R" description="REPEAT"/>
      <value enum="L" description="REPEAT_THEN_POST"/>
    </field>
    <field number="20002" name="KeepOnHalt" type="BOOLEAN"/>
    <field number="20003" name="GiveUp" type="STRING"/>
    <field number="20004" name="CancelQty" type="QTY"/>
  </fields>
</fix>
