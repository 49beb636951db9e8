; The Windows installer, for Inno Setup 6.3 or later. build.py runs it, and gives Version.
#define Window "{app}\hrvstudio-window.exe"

[Setup]
AppId=org.hrvstudio.hrvstudio
AppName=HRV Studio
AppVersion={#Version}
DefaultDirName={autopf}\HRV Studio
DisableProgramGroupPage=yes
PrivilegesRequired=lowest
PrivilegesRequiredOverridesAllowed=dialog commandline
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
MinVersion=10.0.17763
ChangesAssociations=yes
LicenseFile=..\LICENSE
SetupIconFile=..\build\icons\hrvstudio.ico
UninstallDisplayIcon={#Window}
SolidCompression=yes
WizardStyle=modern

[InstallDelete]
; An older version's libraries must not mix with these.
Type: filesandordirs; Name: "{app}\_internal"

[Files]
Source: "..\dist\hrvstudio\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\HRV Studio"; Filename: "{#Window}"

[Registry]
; Offered under "Open with"; no other program loses its files.
Root: HKA; Subkey: "Software\Classes\HRVStudio.Recording"; ValueType: string; ValueData: "Heart recording"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\HRVStudio.Recording\DefaultIcon"; ValueType: string; ValueData: "{#Window},0"
Root: HKA; Subkey: "Software\Classes\HRVStudio.Recording\shell\open\command"; ValueType: string; ValueData: """{#Window}"" ""%1"""
Root: HKA; Subkey: "Software\Classes\.edf\OpenWithProgids"; ValueType: string; ValueName: "HRVStudio.Recording"; ValueData: ""; Flags: uninsdeletevalue
Root: HKA; Subkey: "Software\Classes\.bdf\OpenWithProgids"; ValueType: string; ValueName: "HRVStudio.Recording"; ValueData: ""; Flags: uninsdeletevalue
Root: HKA; Subkey: "Software\Classes\.ecg\OpenWithProgids"; ValueType: string; ValueName: "HRVStudio.Recording"; ValueData: ""; Flags: uninsdeletevalue
Root: HKA; Subkey: "Software\Classes\.hea\OpenWithProgids"; ValueType: string; ValueName: "HRVStudio.Recording"; ValueData: ""; Flags: uninsdeletevalue
Root: HKA; Subkey: "Software\Classes\.acq\OpenWithProgids"; ValueType: string; ValueName: "HRVStudio.Recording"; ValueData: ""; Flags: uninsdeletevalue
Root: HKA; Subkey: "Software\Classes\.hrm\OpenWithProgids"; ValueType: string; ValueName: "HRVStudio.Recording"; ValueData: ""; Flags: uninsdeletevalue

[Run]
Filename: "{#Window}"; Description: "Open HRV Studio"; Flags: nowait postinstall skipifsilent
