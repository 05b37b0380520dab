
' What follows belongs to aktuar_xl. It takes the place of the procedures of xlwings, which start one Python for each
' workbook and let a workbook's settings choose the interpreter.

Public Function XLPy()
    Dim python As String, folder As String

    python = InterpreterPath()
    folder = Left$(python, InStrRev(python, "\"))
    If LoadLibrary(folder & XLPyDLLName) = 0 Then
        folder = Left$(folder, InStrRev(folder, "\", Len(folder) - 1))  ' a virtual environment keeps it one folder up
        If LoadLibrary(folder & XLPyDLLName) = 0 Then Err.Raise 1000, , XLPyDLLName & " was not found near " & python
    End If
    If 0 <> XLPyDLLActivateAuto(XLPy, """" & python & """ " & PYTHON_ARGUMENTS, 1) Then Err.Raise 1000, , XLPy
End Function
