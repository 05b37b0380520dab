Option Explicit

Private WithEvents Host As Application
Attribute Host.VB_VarHelpID = -1

Private Sub Workbook_Open()
    Dim book As Workbook

    Set Host = Application
    For Each book In Application.Workbooks
        RepairLinks book, ThisWorkbook.FullName
    Next book
End Sub

Private Sub Host_WorkbookOpen(ByVal Wb As Workbook)
    RepairLinks Wb, ThisWorkbook.FullName
End Sub
