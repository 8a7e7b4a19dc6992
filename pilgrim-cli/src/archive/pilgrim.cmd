@echo off
rem Starts Pilgrim with the java of JAVA_HOME, or else of the PATH. JAVA_OPTS go to the JVM.
setlocal DisableDelayedExpansion
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java.exe"
"%JAVA%" %JAVA_OPTS% -jar "%~dp0..\lib\pilgrim.jar" %*
exit /b %ERRORLEVEL%
