<Server port="-1">
  <Service name="Catalina">
    <Connector address="127.0.0.1" port="@PORT@"/>
    <Engine name="Catalina" defaultHost="localhost">
      <Host name="localhost" deployOnStartup="false" autoDeploy="false">
        <Context path="" docBase="${catalina.base}/site">
          <JarScanner scanClassPath="false"/>
        </Context>
      </Host>
    </Engine>
  </Service>
</Server>
