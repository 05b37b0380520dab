' The way from a formula to Python and back. The other end is aktuar_xl.hosts.excel.server.
Option Explicit
Option Private Module

' Error numbers that stand for a range which cannot be sent.
Private Const SEVERAL_AREAS As Long = 2998
Private Const TOO_LARGE As Long = 2999

Private Const WHOLE_COLUMN As Long = 1048576
Private Const MOST_CELLS As Long = 16777216
Private Const SECONDS_BETWEEN_STARTS As Long = 10

Private fault As String
Private nextStart As Date

' The result of one worksheet function. Python gives numbers as Doubles, and an error's number as a Long.
Public Function AskPython(ByVal functionName As String, ByVal given As Variant) As Variant
    Dim sent() As Variant, result As Variant, i As Long

    On Error GoTo failed
    ReDim sent(0 To UBound(given) + 3)
    sent(0) = functionName
    sent(2) = False
    If TypeName(Application.Caller) = "Range" Then
        sent(1) = Application.Caller.Address(True, True, xlR1C1, True)
        sent(2) = Application.Caller.Worksheet.Parent.Date1904
    End If
    For i = 0 To UBound(given)
        If IsObject(given(i)) Then
            sent(i + 3) = RangeValues(given(i))
        Else
            sent(i + 3) = given(i)
        End If
    Next i

    result = Server().CallUDF("aktuar_xl.hosts.excel.server", "answer", sent)
    If VarType(result) = vbLong Then
        AskPython = CVErr(result)
        fault = ""
    Else
        AskPython = result
    End If
    Exit Function

failed:
    fault = Err.Description
    AskPython = CVErr(xlErrValue)
End Function

' AKTUAR_WHY, which needs the address of its argument, and must answer even where Python does not.
Public Function AskWhy(ByVal functionName As String, ByVal given As Variant) As Variant
    Dim reason As Variant

    If IsObject(given(0)) Then
        reason = AskPython(functionName, Array(given(0), given(0).Address(True, True, xlR1C1, True)))
    Else
        reason = AskPython(functionName, given)
    End If
    If IsError(reason) And fault <> "" Then
        reason = "Python did not answer. Run `aktuar-xl doctor`. The cause: " & Left$(fault, 1000)
    End If
    AskWhy = reason
End Function

' A start that fails takes a second or more, which must not be paid again for each cell of a large workbook.
Private Function Server() As Object
    If Now < nextStart Then Err.Raise 1000, , fault
    On Error GoTo failed
    Set Server = XLPy()
    Exit Function

failed:
    fault = Err.Description
    nextStart = DateAdd("s", SECONDS_BETWEEN_STARTS, Now)
    Err.Raise 1000, , fault
End Function

' Value2, because Value cuts currency to four places. Of several areas it would give only the first.
Private Function RangeValues(ByVal area As Range) As Variant
    If area.Areas.Count > 1 Then
        RangeValues = CVErr(SEVERAL_AREAS)
        Exit Function
    End If
    If area.CountLarge > WHOLE_COLUMN Then Set area = WithoutPadding(area)
    If area.CountLarge > MOST_CELLS Then
        RangeValues = CVErr(TOO_LARGE)
    Else
        RangeValues = area.Value2
    End If
End Function

' A range less what lies below and to the right of the sheet's used cells.
Private Function WithoutPadding(ByVal area As Range) As Range
    Dim used As Range, rowCount As Long, columnCount As Long

    Set used = area.Worksheet.UsedRange
    rowCount = Clamped(used.Row + used.Rows.Count - area.Row, area.Rows.Count)
    columnCount = Clamped(used.Column + used.Columns.Count - area.Column, area.Columns.Count)
    Set WithoutPadding = area.Resize(rowCount, columnCount)
End Function

Private Function Clamped(ByVal wanted As Long, ByVal most As Long) As Long
    Clamped = wanted
    If Clamped < 2 Then Clamped = 2  ' so that a block never turns into a row, a column or one value
    If Clamped > most Then Clamped = most
End Function

' Excel stores the add-in's full path in a workbook, and a colleague's copy lies at another.
Public Sub RepairLinks(ByVal book As Object, ByVal ownPath As String)
    Dim links As Variant, link As Variant, wasSaved As Boolean

    On Error GoTo done  ' a protected sheet refuses the change, which must not stop the workbook from opening
    links = book.LinkSources(xlExcelLinks)
    If Not IsArray(links) Then Exit Sub
    wasSaved = book.Saved
    For Each link In links
        If LastName(link) = LastName(ownPath) And LCase$(link) <> LCase$(ownPath) Then
            book.ChangeLink link, ownPath, xlLinkTypeExcelLinks
            book.Saved = wasSaved
        End If
    Next link
done:
End Sub

Private Function LastName(ByVal fullPath As String) As String
    LastName = LCase$(Mid$(fullPath, InStrRev(Replace(fullPath, "/", "\"), "\") + 1))
End Function
